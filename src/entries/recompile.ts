import { printCompiled } from '../agent/live/print-compiled';

printCompiled(process.argv[2] ?? '', process.argv[3] === 'module');
