import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { secretNetFor } from '../../../src/platforms/secret-net/index.ts';
import { NO_SECRETS, SecretMasker } from '../../../src/reconcile/device/masker.ts';
import { readSaved } from '../../../src/import/saved.ts';
import { withoutMaskNumbers } from '../../../src/shared/placeholder.ts';
import { CORPUS, lacks } from '../../support/needs.ts';

const FOLDERS = {
  ios: 'ios',
  nxos: 'nxos',
  eos: 'eos',
  junos: 'junos',
  frr: 'frr',
  'frr-typed': 'frr',
  netconf: 'netconf',
};
const CONFIGURATION = /\.cfg$|^session-show-run|\.text\.xml$|(?:get-config|cli-block)-reply\.xml$/;

test.skipIf(lacks('corpus'))(
  'fewer than 1 line in 500 of the corpus is hidden by the net alone',
  () => {
    let lines = 0;
    const hidden = [];
    for (const [folder, platform] of Object.entries(FOLDERS)) {
      for (const file of readdirSync(join(CORPUS, folder)).filter((it) => CONFIGURATION.test(it))) {
        const bytes = readFileSync(join(CORPUS, folder, file));
        const text = platform === 'netconf' ? bytes.toString() : readSaved(bytes).text;
        const net = secretNetFor({ platform });
        const masker = new SecretMasker(platformNamed(platform).language(), NO_SECRETS, { net });
        lines += masker
          .concealLive(text)
          .split('\n')
          .filter((line) => /\w/.test(line)).length;
        hidden.push(
          ...masker.guessed.map((line) => `${folder}/${file}: ${withoutMaskNumbers(line)}`),
        );
      }
    }
    if (process.env.LIST_HIDDEN) {
      console.log(`${hidden.join('\n')}\n${hidden.length} of ${lines} lines`);
    }
    expect(lines).toBeGreaterThan(5000);
    expect(hidden.length).toBeLessThan(lines / 500);
  },
);
