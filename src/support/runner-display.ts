const ROOM = '\n'.repeat(10);

/** These runners erase the lines above the cursor to draw their progress again. After a prompt, they get blank ones. */
export const PADDING = { jest: ROOM, vitest: ROOM, mocha: '', node: '' };
