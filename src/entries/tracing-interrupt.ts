import { pauseParentOnCtrlC } from '../tracing/interrupt';

void pauseParentOnCtrlC();
