"""Messages and questions that wait on the TV for an answer.

Kodi's own dialogs would hold this add-on until then, and so hold up a Kodi that wants to quit.
"""
import time
from typing import Callable, List, NamedTuple, Optional

import xbmcgui
from message import as_text
from overlay import BACKGROUND, NO_DIALOG

FOCUS = BACKGROUND.replace('background.png', 'focus.png')
BACK_ACTIONS = (10, 92)
CENTRED = 6
MAX_LINES = 12
# It has the keys and keeps cards away, so it must not stay when nobody is there.
SECONDS = 180


class Notice(NamedTuple):
    id: str
    title: str
    lines: List[str]
    picture: str = ''
    # For a question. It hears nothing when Back is pressed.
    on_answer: Optional[Callable[[bool], None]] = None


class NoticeWindow(xbmcgui.WindowDialog):
    """In Kodi's grid of 1280 by 720."""
    is_done = False

    def draw(self, notice: Notice) -> None:
        self.notice, self.ends_at = notice, time.monotonic() + SECONDS
        text = xbmcgui.ControlTextBox(140, 190, 590 if notice.picture else 1000, 340, 'font13', '0xFFFFFFFF')
        title = '[B]%s[/B]' % as_text(notice.title)
        labels = ['Yes', 'No'] if notice.on_answer else ['OK']
        self.buttons = [
            xbmcgui.ControlButton(140 + 220 * index, 540, 200, 50, label, FOCUS, BACKGROUND, 0, 0, CENTRED)
            for index, label in enumerate(labels)]
        # Twice, as what is behind would show through one.
        behind = [xbmcgui.ControlImage(100, 100, 1080, 520, BACKGROUND) for _ in range(2)]
        picture = [xbmcgui.ControlImage(760, 170, 380, 380, notice.picture)] if notice.picture else []
        heading = xbmcgui.ControlLabel(140, 130, 1000, 40, title, 'font13', '0xFFFFFFFF')
        self.addControls([*behind, heading, text, *picture, *self.buttons])
        text.setText('\n'.join(as_text(line) for line in notice.lines[:MAX_LINES]))
        self.buttons[0].controlRight(self.buttons[-1])
        self.buttons[-1].controlLeft(self.buttons[0])
        self.show()
        self.setFocus(self.buttons[0])

    def onControl(self, control: xbmcgui.Control) -> None:
        if self.notice.on_answer and not self.is_done:
            self.notice.on_answer(control.getId() == self.buttons[0].getId())
        self.is_done = True

    def onAction(self, action: xbmcgui.Action) -> None:
        self.is_done = self.is_done or action.getId() in BACK_ACTIONS


class Notices:
    """Shows one at a time, in order. A later one replaces the one with its id."""

    def __init__(self) -> None:
        self.waiting: List[Notice] = []
        self.window: Optional[NoticeWindow] = None

    def show(self, notice: Notice) -> None:
        self.hide(notice.id)
        self.waiting.append(notice)

    def hide(self, name: str) -> None:
        self.waiting = [notice for notice in self.waiting if notice.id != name]
        if self.window and self.window.notice.id == name:
            self.window.is_done = True

    def tick(self) -> None:
        if self.window and (self.window.is_done or time.monotonic() > self.window.ends_at):
            self.close()
        # It waits for Kodi's own dialogs, so that it does not take the answer that was meant for one.
        if not self.window and self.waiting and xbmcgui.getCurrentWindowDialogId() == NO_DIALOG:
            self.window = NoticeWindow()
            self.window.draw(self.waiting.pop(0))

    def close(self) -> None:
        if self.window:
            self.window.close()
        self.window = None
