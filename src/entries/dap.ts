export { serveEditor as serve } from '../dap';
