/** The text as editors save it. Beyond Latin-1, it may hold the euro sign. */
export function savedForms(text: string): Record<string, Buffer> {
  const crlf = text.replaceAll('\n', '\r\n');
  return {
    'UTF-8': Buffer.from(text),
    'UTF-8 with a mark and CRLF': Buffer.from(`\ufeff${crlf}`),
    'UTF-8 with CR': Buffer.from(text.replaceAll('\n', '\r')),
    'UTF-16 LE': Buffer.from(text, 'utf16le'),
    'UTF-16 LE with a mark and CRLF': Buffer.from(`\ufeff${crlf}`, 'utf16le'),
    'UTF-16 BE': Buffer.from(text, 'utf16le').swap16(),
    'UTF-16 BE with a mark and CRLF': Buffer.from(`\ufeff${crlf}`, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(crlf.replaceAll('€', '\x80'), 'latin1'),
  };
}
