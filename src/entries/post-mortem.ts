import { armOnImport } from '../api/arm-on-import';

armOnImport('post-mortem', { catchAll: false, interruptible: false });
