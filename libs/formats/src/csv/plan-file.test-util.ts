import { planInOrder } from '../plan/planner';
import { csvPlanner } from './plan-file';

export const planFile = (stored, options, splitBytes?) =>
  planInOrder(csvPlanner(options), stored, splitBytes);
