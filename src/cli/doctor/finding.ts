export interface Finding {
  subject: string;
  status: 'ok' | 'warning' | 'broken';
  /** What was found and, unless all is well, the cure. */
  message: string;
}

const finding =
  (status: Finding['status']) =>
  (subject: string, message: string): Finding => ({ subject, status, message });
export const ok = finding('ok');
export const warning = finding('warning');
export const broken = finding('broken');
