import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { load } from 'js-yaml';
import { GIT_ENV } from '../support/git.ts';
import type { Bench } from './bench.ts';
import type { Name } from './scenario.ts';

/** The parts of `status.yaml` that the campaign reads. */
export interface Status {
  status: string;
  reason?: string;
  message?: string;
  unsaved?: boolean;
  claim?: { until: string; seconds?: number };
  rollback?: { stuck?: string };
  in_doubt?: string;
  failure?: object;
  stopped_by?: Name[];
}

const TAG_TAKEN = /ok refs\/tags\/(rollback\/[\w-]+)/;

/** The Git server for one run. A step is a request on its way in, or a reply on its way out. */
export class Remote {
  isDown = false;
  /** While this is set, the reply to the next push is lost. */
  onLostReply: (() => void) | undefined;
  /** Pushes that Git has answered. */
  pushes = 0;
  firstTip: string;
  /** The commit that the source branch was given. */
  source: string;
  readonly #path: string;

  constructor(
    { git: server, origin }: Bench,
    on: { step: (isPush: boolean) => Promise<void>; tag: (name: string) => void },
  ) {
    this.#path = origin.path;
    [this.firstTip, this.source] = origin.git('rev-parse', 'netkeel/state', 'main').split('\n');

    server.intercept = async (request, response) => {
      await on.step(request.url?.includes('receive-pack') ?? false);
      if (this.isDown) response.destroy();
      return this.isDown;
    };
    server.tamper = async (url, reply) => {
      const isPush = url.endsWith('/git-receive-pack');
      if (isPush) this.pushes++;
      const tag = TAG_TAKEN.exec(Buffer.from(reply).toString('latin1'))?.[1];
      if (tag) on.tag(tag);
      await on.step(isPush);

      const { onLostReply } = this;
      if (!isPush || !onLostReply) return this.isDown ? undefined : reply;
      this.onLostReply = undefined;
      onLostReply();
      return undefined;
    };
  }

  /** Real Git, on the server's own repository. */
  git(...args: string[]): Promise<string> {
    return this.gitWith({}, ...args);
  }

  async gitWith(env: object, ...args: string[]): Promise<string> {
    const options = { cwd: this.#path, env: { ...GIT_ENV, ...env }, maxBuffer: Infinity };
    return (await promisify(execFile)('git', args, options)).stdout;
  }

  async status(name: Name): Promise<Status> {
    return load(await this.git('show', `netkeel/state:devices/${name}/status.yaml`)) as Status;
  }
}
