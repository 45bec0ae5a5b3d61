const ZERO_WIDTH_SPACE = '\u200b';

/** Kodi reads `[B]` and `$INFO[…]` in any label. An invisible space keeps them as text, and other text is unchanged. */
export function plainLabel(text: string): string {
  return text
    .replaceAll('\0', '')
    .replace(
      /\$(?=[a-z]{1,20}\[)|\[(?=\/?(?:b|i|cr|light|uppercase|lowercase|capitalize|tabs)\]|\/?color)/gi,
      `$&${ZERO_WIDTH_SPACE}`,
    );
}
