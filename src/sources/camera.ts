import { about, oneOrMore, reference } from '../parsing/schema.ts';
import type { SourceType } from './definition.ts';

export const camera: SourceType = {
  setting: ({ cameras }) =>
    about(
      "A camera, or a list of them. It fires when that camera's button is pressed.",
      oneOrMore(reference('camera', cameras)),
    ),
  covers: (name, subject) => name === subject,
  subjectField: 'camera',
  start({ cameras, emit }) {
    cameras.listen((name) => emit(name, () => ({ data: { camera: name }, baseline: false, isPress: true, chain: [] })));
    return cameras.follow;
  },
};
