export { serveAssistant } from './serve';
