// An event, in plain words.
import { nameLabel } from '../../../editor/labels.ts';
import type { PageEvent, PageStep } from '../../../editor/settings/view.ts';

const CONTACT: Record<string, string> = { false: 'opens', true: 'closes' };

export const cameraOf = ({ camera }: PageEvent) => camera && `The button of the camera ${nameLabel(camera)} is pressed`;

export function sensorOf({ mqtt, when, becomes }: PageEvent): string | undefined {
  if (!mqtt) return undefined;
  const device = nameLabel(mqtt.replace(/^(zigbee2mqtt|shellies|stat|tele)\/|\/(RESULT|SENSOR|events\/rpc)$/g, ''));
  const condition = becomes ?? when ?? {};
  return `${device} ${CONTACT[condition.contact ?? ''] ?? `says ${Object.values(condition).join(' and ') || 'anything'}`}`;
}

export function titleOf(step: PageStep): string {
  if ('notify' in step) return 'Show a message';
  if ('playback' in step) return step.playback === 'pause' ? 'Pause the film' : 'Resume the film';
  if ('wait' in step) return 'Wait';
  if ('cec' in step) return 'Switch the TV';
  return 'ir' in step ? 'Send an infrared key' : 'Do something in Kodi';
}

export function summaryOf(event: PageEvent): string {
  const sensor = sensorOf(event);
  const sources = [cameraOf(event), sensor && event.for ? `${sensor}, and stays so for ${event.for}` : sensor];
  const source = sources.filter(Boolean).join(', or ');
  const steps = event.do.map(titleOf).join(', ');
  const does = steps.replace(/(?<=, )\w/g, (letter) => letter.toLowerCase());
  return source ? `${source}. ${does}.` : `${does}.`;
}
