import { COMMON_SECRETS, stored } from '../cisco/secrets.ts';
import type { SecretRule } from '../text/secrets.ts';

export const SECRETS: readonly SecretRule[] = [
  ...COMMON_SECRETS,
  ...stored({ except: ['*'] }, ['username * ... secret', 'aaa root secret']),
  ...stored({}, [
    'vrrp * peer authentication text',
    'vrrp * peer authentication ietf-md5 key-string',
    'shared-key',
    'auth password',
  ]),
  { after: 'service unsupported-transceiver *' },
  { after: 'license *', within: /^mac security/i },
  { after: 'exec', inside: /^(-{1,2}(?:cvauth|ingestauth)=key,)(.+)/ },
];
