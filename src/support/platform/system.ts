// Only this folder may ask which system it is. The rest of tsbug asks it for what the system can do.
export const IS_WINDOWS = process.platform === 'win32';
export const IS_LINUX = process.platform === 'linux';
export const IS_MAC = process.platform === 'darwin';
