import { armOnImport } from '../api/arm-on-import';

armOnImport('failures', { catchAll: false, interruptible: false, failures: true });
