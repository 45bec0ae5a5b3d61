import { isMap, valueAt } from '../base/values.ts';

const FIELD = /\{\{\s*([^{}\s][^{}]{0,200})\}\}/g;
/** Characters of one filled-in value. */
const MAX_VALUE = 16_384;

export const hasFields = (template: string) => template.includes('{{');

function asText(value: unknown): string {
  if (value === undefined || value === null || value instanceof Uint8Array) return '';
  return (typeof value === 'object' ? JSON.stringify(value) : String(value)).slice(0, MAX_VALUE);
}

/** Fills `{{dotted.path}}` from `data`. A missing value is empty, and a value is never read as a template again. */
export function render(template: string, data: unknown, protect: (text: string) => string = String): string {
  if (!hasFields(template)) return template;
  return template.replace(FIELD, (_, path: string) => protect(asText(valueAt(data, path.trim()))));
}

/** The value itself, with its type, when the template is one field and nothing else. */
export function soleValue(template: string, data: unknown): unknown {
  const path = /^\{\{([^{}]+)\}\}$/.exec(template)?.[1];
  return path === undefined ? undefined : valueAt(data, path.trim());
}

/** Fills every string in a JSON value. */
export function renderJson(template: unknown, data: unknown): unknown {
  if (typeof template === 'string') {
    const value = soleValue(template, data);
    return typeof value === 'number' || typeof value === 'boolean' ? value : render(template, data);
  }
  if (Array.isArray(template)) return template.map((item) => renderJson(item, data));
  if (!isMap(template)) return template;
  return Object.fromEntries(Object.entries(template).map(([key, value]) => [key, renderJson(value, data)]));
}

/** Through a Buffer, as half a surrogate pair would make encodeURIComponent throw. */
export const percentEncoded = (text: string) => encodeURIComponent(Buffer.from(text).toString());

/** Fills a URL or a path, so that a value stays one segment or one query value. */
export function renderSegments(template: string, data: unknown): string {
  return render(template, data, (text) => {
    if (text === '.' || text === '..') throw new Error(`"${text}" cannot be put into a URL or a path`);
    return percentEncoded(text);
  });
}

/** Fills an MQTT topic, so that a value stays within one level. */
export function renderTopic(template: string, data: unknown): string {
  return render(template, data, (text) => {
    if (/[/+#\0]/.test(text)) throw new Error(`"${text.slice(0, 60)}" cannot be part of a topic`);
    return text;
  });
}

/** Whether a body goes out as JSON: it is a map or a list, or text that starts as a JSON object does. */
export const isJson = (body: unknown) =>
  typeof body === 'string' ? /^\s*\[?\s*\{\s*"/.test(body) : typeof body === 'object';

/** Fills a payload or the body of a request. */
export function renderBody(body: unknown, data: unknown): string {
  if (typeof body === 'object') return body === null ? '' : JSON.stringify(renderJson(body, data));
  if (!isJson(body)) return render(String(body), data);
  const template = String(body);
  return template.replace(FIELD, (_, path: string, offset: number) => {
    const value = valueAt(data, path.trim());
    const inString = template.slice(0, offset).replace(/\\./g, '').split('"').length % 2 === 0;
    if (inString) return JSON.stringify(asText(value)).slice(1, -1);
    // A form or a query gives numbers as text.
    return /^(-?(0|[1-9]\d*)(\.\d+)?|true|false)$/.test(asText(value)) ? asText(value) : JSON.stringify(value ?? null);
  });
}
