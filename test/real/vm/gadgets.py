"""Makes keyboards and gamepads with uinput, and reads event devices as Kodi would. A line of JSON in, a line out."""
import json
import sys

from evdev import AbsInfo, InputDevice, UInput, ecodes

made = {}
readers = {}


def plug(name, vendor, keys, axes):
    controls = {ecodes.EV_KEY: [ecodes.ecodes[key] for key in keys]}
    if axes:
        controls[ecodes.EV_ABS] = [
            (ecodes.ecodes[axis], AbsInfo(rest, low, high, 0, 0, 0)) for axis, (low, high, rest) in axes.items()]
    made[name] = UInput(controls, name=name, vendor=vendor, product=1)
    return made[name].device.path


def write(name, events):
    for code, value in events:
        made[name].write(ecodes.EV_ABS if code.startswith('ABS') else ecodes.EV_KEY, ecodes.ecodes[code], value)
        made[name].syn()


def unplug(name):
    made.pop(name).close()


def unplug_all():
    for name in list(made):
        unplug(name)


def heard(path):
    """The keys that went down or up since the last call for this path."""
    if path not in readers:
        readers[path] = InputDevice(path)
    events = iter(readers[path].read_one, None)
    return [[event.code, event.value] for event in events if event.type == ecodes.EV_KEY and event.value < 2]


def grab(path, is_on):
    heard(path)
    readers[path].grab() if is_on else readers[path].ungrab()


def forget(path):
    readers.pop(path).close()


for line in sys.stdin:
    command, *arguments = json.loads(line)
    try:
        answer = {'result': globals()[command](*arguments)}
    except OSError as error:
        answer = {'error': str(error)}
    print(json.dumps(answer), flush=True)
