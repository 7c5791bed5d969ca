import Long from 'long';
import { GlobalWindow, PaneInfoCoder, type WindowedValue } from './internals';

export const GLOBAL_WINDOW = new GlobalWindow();

const MIN_TIMESTAMP = Long.fromString('-9223372036854775');

/** Pipelines here are batch jobs: every element lies in the global window, with no event time. */
export function inGlobalWindow<T>(value: T): WindowedValue<T> {
  return {
    value,
    windows: [GLOBAL_WINDOW],
    pane: PaneInfoCoder.ONE_AND_ONLY_FIRING,
    timestamp: MIN_TIMESTAMP,
  };
}
