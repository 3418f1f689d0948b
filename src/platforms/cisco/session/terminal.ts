import type { TerminalDialect } from '../../../transport/terminal/terminal.ts';
import { LOG_MESSAGE } from './replies.ts';

/** Any reply with a `%` is a refusal unless it is known to be a remark: a line not sent is safe. */
export const CISCO_TERMINAL: TerminalDialect = {
  prompt: /^[\w.@/:+-]{1,255}(?:\([^()]{1,255}\)){0,3}[>#]$/,
  pagers: [/^-+ ?More ?-+$/],
  questions: [],
  errors: [/^\s*%/, /^\s*error:/i, /^Command (?:authorization failed|rejected)/i],
  warnings: [
    /^[%\s]*(?:warning|note|info(?:rmation)?)\b/i,
    /^[%\s].*\b(?:to|will) take effect\b/i,
    LOG_MESSAGE,
  ],
};
