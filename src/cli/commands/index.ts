import type { Command } from 'commander';

/**
 * In the order of `--help`, which loads every command's file. So each imports the core, and anything
 * else that is heavy, inside its action.
 */
export const COMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  demo: async () => (await import('./demo.ts')).demo(),
  init: async () => (await import('./init.ts')).init(),
  import: async () => (await import('./import.ts')).importCommand(),
  validate: async () => (await import('./validate.ts')).validate(),
  render: async () => (await import('./render.ts')).render(),
  plan: async () => (await import('./plan.ts')).plan(),
  verify: async () => (await import('./verify.ts')).verify(),
  sync: async () => (await import('./sync.ts')).sync(),
  serve: async () => (await import('./serve.ts')).serve(),
  worker: async () => (await import('./worker.ts')).worker(),
  status: async () => (await import('./status.ts')).status(),
  history: async () => (await import('./history.ts')).history(),
  rollback: async () => (await import('./rollback.ts')).rollback(),
  resume: async () => (await import('./resume.ts')).resume(),
  pause: async () => (await import('./pause.ts')).pause(),
  unpause: async () => (await import('./pause.ts')).unpause(),
  approve: async () => (await import('./approve.ts')).approve(),
  adopt: async () => (await import('./adopt.ts')).adopt(),
  diff: async () => (await import('./diff.ts')).diff(),
};
