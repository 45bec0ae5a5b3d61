"""Shows the cards that kodi-bridge sends over JSON-RPC."""
import json
import time
from typing import Optional

import xbmc
import xbmcvfs
from message import Card, read_card, read_id, read_locate
from overlay import Overlay
from pictures import Pictures, locate

TICK = 0.05


def tell(message: str, **data: str) -> None:
    params = {'sender': 'service.kodi-bridge', 'message': 'kodi-bridge.' + message, 'data': data}
    xbmc.executeJSONRPC(json.dumps({'jsonrpc': '2.0', 'id': 1, 'method': 'JSONRPC.NotifyAll', 'params': params}))


class Cards:
    def __init__(self) -> None:
        self.overlay = Overlay()
        self.card: Optional[Card] = None
        self.pictures: Optional[Pictures] = None
        self.ends_at = 0.0
        self.is_answered = False

    def hear(self, method: str, data: str) -> None:
        # Kodi may call this in the middle of drawing, so it only takes note.
        if method == 'Other.kodi-bridge.show':
            self.take(read_card(data))
        elif method == 'Other.kodi-bridge.hide' and self.card and read_id(data) in ('', self.card.id):
            self.take(None)
        elif method == 'Other.kodi-bridge.locate':
            locate(read_locate(data))

    def take(self, card: Optional[Card]) -> None:
        if self.pictures:
            self.pictures.ended.set()
        self.card, self.pictures, self.is_answered = card, None, False
        self.ends_at = time.monotonic() + (card.seconds if card else 0)
        if card and card.picture:
            self.pictures = Pictures(card.picture, card.live, xbmcvfs.translatePath('special://temp/'))
            self.pictures.start()

    def tick(self) -> None:
        self.overlay.tick()
        if self.card and (time.monotonic() > self.ends_at or (self.pictures and self.pictures.is_lost)):
            self.take(None)
        card, pictures = self.card, self.pictures
        if not card:
            return self.overlay.clear()
        if not self.is_answered:
            # Each call to the screen waits for a frame, so drawing can take seconds on a busy Kodi.
            tell('drawing', card=card.name)
        if pictures and not self.is_answered:
            pictures.fetched.wait(TICK)
        is_drawn = self.overlay.draw(card, pictures.latest if pictures else None)
        if not self.is_answered and card is self.card:
            self.is_answered = True
            tell('shown' if is_drawn else 'not-shown', card=card.name)

    def close(self) -> None:
        self.take(None)
        self.overlay.clear()
        while self.overlay.redraw_ticks:
            time.sleep(TICK)
            self.overlay.tick()
