import { guardProcesses } from '../support/platform/processes/guard';

guardProcesses(process.argv[2] ?? '');
