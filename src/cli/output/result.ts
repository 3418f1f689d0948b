import type { DeviceReport } from '../../reconcile/report.ts';
import type { OutputOptions } from '../options.ts';
import { type Colors, colorsFor, print, printJson } from '../terminal.ts';
import { errorJson, reportFailure } from './failure.ts';

interface Result {
  readonly json: Readonly<Record<string, unknown>>;
  /** Added to the JSON in their public form. */
  readonly devices?: readonly DeviceReport[];
  readonly text: (colors: Colors) => string;
  readonly exitCode: number;
  /** What went wrong although there is a result. It makes the exit code 1. */
  readonly error?: unknown;
}

/** Prints a command's result in the form asked for, and sets the exit code. */
export async function printResult({ format }: OutputOptions, result: Result): Promise<void> {
  const { json, devices, text, exitCode, error } = result;
  process.exitCode = error === undefined ? exitCode : 1;
  if (format !== 'json') {
    print(text(colorsFor(process.stdout)));
    if (error !== undefined) reportFailure(error);
    return;
  }
  const { deviceJson } = await import('../../reconcile/fleet/report-json.ts');
  printJson({
    ...json,
    ...(devices && { devices: devices.map(deviceJson) }),
    ...(error !== undefined && { error: errorJson(error) }),
  });
}
