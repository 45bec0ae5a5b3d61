// The keys that most remotes have, in the order in which a new one is learnt.

export interface Question {
  /** What to call it on the screen and in the file. */
  label: string;
  /** Its name in a key table. */
  name: string;
  step: string;
}

const BUTTONS = `Up UP up, Down DOWN down, Left LEFT left, Right RIGHT right, OK OK select, Back BACK back, Home HOME start,
  Context_menu CONTEXT_MENU title, Info INFO info, Play_or_pause PLAYPAUSE =PlayPause, Stop STOP stop,
  Rewind REWIND reverse, Fast_forward FASTFORWARD forward, Previous PREVIOUS skipminus, Next NEXT skipplus,
  Volume_up VOLUMEUP volumeplus, Volume_down VOLUMEDOWN volumeminus, Mute MUTE mute, Channel_up CHANNELUP channelplus,
  Channel_down CHANNELDOWN channelminus, Power POWER power, Subtitles SUBTITLE subtitle, Guide EPG guide, Red RED red,
  Green GREEN green, Yellow YELLOW yellow, Blue BLUE blue, 1 1 one, 2 2 two, 3 3 three, 4 4 four, 5 5 five, 6 6 six,
  7 7 seven, 8 8 eight, 9 9 nine, 0 0 zero`;

export const QUESTIONS: readonly Question[] = BUTTONS.split(',').map((entry) => {
  const [label = '', name, step = ''] = entry.trim().split(' ');
  return {
    label: label.replaceAll('_', ' '),
    name: `KEY_${name}`,
    step: step.startsWith('=') ? step.slice(1) : `{ button: ${step} }`,
  };
});
