import { standIn } from '../launch/elsewhere/stand-in';

void standIn(process.argv[2] ?? '').then((status) => process.exit(status));
