/** A runner erases the lines above the cursor to draw its progress again. After a prompt, it gets these blank ones. */
export const PADDING = '\n'.repeat(10);
