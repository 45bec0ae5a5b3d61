import type { Finding } from '../../api/status.ts';

export type { Finding };

const finding =
  (status: Finding['status']) =>
  (subject: string, message: string): Finding => ({ subject, status, message });
export const ok = finding('ok');
export const warning = finding('warning');
export const broken = finding('broken');
