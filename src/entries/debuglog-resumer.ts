import { workerData } from 'node:worker_threads';
import { resumeOnce } from '../debuglog/scope/stale-pause';

resumeOnce(workerData as Int32Array);
