import { guardProcesses } from '../support/platform/guard';

guardProcesses(process.argv[2] ?? '');
