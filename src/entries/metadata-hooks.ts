export { hookImport, hookRequire, initialize, load, resolve } from '../metadata/hooks';
