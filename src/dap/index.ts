export { serveEditor } from './serve';
