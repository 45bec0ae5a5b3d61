"""Draws a card into whichever window is on top. A window of our own would take the keys.

Kodi frees a window's controls whenever it likes, and crashes if a script then changes or removes one. So the card is
made of lists, which are filled by messages and through their items, and a list is emptied but never removed.
"""
import os
import re
from typing import Dict, List, NamedTuple, Optional, Tuple

import xbmc
import xbmcgui
import xbmcvfs
from message import Card

BACKGROUND = os.path.join(os.path.dirname(os.path.abspath(__file__)), 'background.png')
NO_DIALOG, CONTEXT_MENU = 9999, 10106
SCRIPT_WINDOWS = range(13000, 13100)
MAX_LISTS = 200
HOME = 10000
# Kodi draws a still screen again only where something changes, and an emptied list does not count. So an invisible
# label as large as the screen shows this property, which is set for a moment.
REDRAW = 'kodi-bridge.redraw'
SCREENFUL = ('.' + ' ' * 400 + '.\n') * 40
# Shares of the screen's height.
MARGIN, LINE, TALLEST = 0.04, 0.046, 0.92


class Box(NamedTuple):
    x: int
    y: int
    width: int
    row: int
    rows: int
    is_picture: bool


def boxes_of(card: Card, rows: int, screen_width: int, screen_height: int) -> List[Box]:
    margin, line = int(screen_height * MARGIN), int(screen_height * LINE)
    width = int(screen_width * card.width)
    picture = int(min(width / card.aspect, screen_height * TALLEST - rows * line)) if card.picture else 0
    free_x, free_y = screen_width - width, screen_height - picture - rows * line
    vertical, _, horizontal = card.position.partition('-')
    x = {'left': margin, 'right': free_x - margin}.get(horizontal, free_x // 2)
    y = {'top': margin, 'bottom': free_y - margin}.get(vertical, free_y // 2)
    return [Box(x, y, width, picture, 1, True), Box(x, y + picture, width, line, rows, False)]


class Host:
    """One of Kodi's windows, with the lists that have been added to it."""

    def __init__(self, window_id: int) -> None:
        self.id = window_id
        self.window = xbmcgui.Window(window_id)
        self.lists: Dict[Box, xbmcgui.ControlList] = {}
        self.width, self.height = self.window.getWidth(), self.window.getHeight()
        text = '$INFO[Window(Home).Property(%s)]' % REDRAW
        self.label = xbmcgui.ControlLabel(0, 0, self.width, self.height, text, 'font13', '0x01000000')
        self.window.addControl(self.label)

    def is_intact(self) -> bool:
        try:
            # A new Window object looks the control up, where the old one would remember it.
            return isinstance(xbmcgui.Window(self.id).getControl(self.label.getId()), xbmcgui.ControlLabel)
        except RuntimeError:
            return False

    def list_at(self, box: Box) -> xbmcgui.ControlList:
        if box not in self.lists:
            # Kodi puts the icon 8 from the left, and keeps 21 of the height for a control that it never draws.
            icon = box.width - 16 if box.is_picture else 0
            made = xbmcgui.ControlList(
                box.x, box.y, box.width, box.row * box.rows + 25, 'font13', '0xFFFFFFFF', BACKGROUND, BACKGROUND,
                '0xFFFFFFFF', icon, box.row, 10, 0, box.row, 0)
            self.window.addControl(made)
            self.lists[box] = made
        return self.lists[box]


def has_own_origin(dialog: int) -> bool:
    """A dialog that Kodi or the skin moves as a whole would move the card too, perhaps off the screen."""
    if dialog == CONTEXT_MENU:
        return True
    name = xbmcgui.Window(dialog).getProperty('xmlfile')
    folders = [entry.path for entry in os.scandir(xbmcvfs.translatePath('special://skin/')) if entry.is_dir()]
    for file in filter(os.path.isfile, (os.path.join(folder, name) for folder in folders)):
        with open(file, encoding='latin-1') as xml:
            if re.search(r'<coordinates>(?:(?!</coordinates>).)*?(<origin|>-?[1-9])', xml.read(), re.DOTALL):
                return True
    return False


class Overlay:
    def __init__(self) -> None:
        self.hosts: Dict[int, Host] = {}
        self.filled: List[xbmcgui.ControlList] = []
        self.picture_item: Optional[xbmcgui.ListItem] = None
        self.drawn: Optional[Tuple[Card, int, int, str]] = None
        self.host: Optional[Host] = None
        self.picture: Optional[str] = None
        self.redraw_ticks = 0

    def draw(self, card: Card, picture: Optional[str]) -> bool:
        """Brings the screen up to date. False over another add-on's window, which can be gone at any moment."""
        window, dialog = xbmcgui.getCurrentWindowId(), xbmcgui.getCurrentWindowDialogId()
        wanted = (card, window, dialog, xbmc.getSkinDir())
        if wanted != self.drawn or (self.host and not self.host.is_intact()):
            self.clear()
            self.drawn = wanted
            if window not in SCRIPT_WINDOWS and dialog not in SCRIPT_WINDOWS:
                self.picture = picture
                self.fill(card, window if dialog == NO_DIALOG or has_own_origin(dialog) else dialog)
        if self.picture_item and picture and picture != self.picture:
            self.picture = picture
            self.picture_item.setArt({'icon': picture})
        return self.host is not None

    def fill(self, card: Card, window_id: int) -> None:
        host = self.hosts.get(window_id)
        if not host or not host.is_intact():
            host = self.hosts[window_id] = Host(window_id)
        if len(host.lists) >= MAX_LISTS:
            return
        labels = (['[B]%s[/B]' % card.title] if card.title else []) + card.lines
        picture_box, text_box = boxes_of(card, len(labels), host.width, host.height)
        self.host = host
        if card.picture:
            self.picture_item = xbmcgui.ListItem()
            self.picture_item.setArt({'icon': self.picture or ''})
            self.filled.append(host.list_at(picture_box))
            self.filled[-1].addItem(self.picture_item)
        if labels:
            self.filled.append(host.list_at(text_box))
            self.filled[-1].addItems([xbmcgui.ListItem(label) for label in labels])

    def clear(self) -> None:
        if self.host and self.host.is_intact():
            for one in self.filled:
                one.reset()
            xbmcgui.Window(HOME).setProperty(REDRAW, SCREENFUL)
            self.redraw_ticks = 3
        self.filled, self.picture_item, self.drawn, self.host = [], None, None, None

    def tick(self) -> None:
        if self.redraw_ticks == 1:
            xbmcgui.Window(HOME).setProperty(REDRAW, '')
        self.redraw_ticks = max(self.redraw_ticks - 1, 0)
