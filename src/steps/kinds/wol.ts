import * as v from 'valibot';
import { about, fail, host, parsed, port, section } from '../../parsing/schema.ts';
import { defineKind } from '../kind.ts';

const address = parsed('a MAC address', (typed) => {
  const digits = typed.trim().replace(/[:.-]/g, '');
  return /^[\da-f]{12}$/i.test(digits)
    ? digits.toLowerCase()
    : fail(`expected a MAC address such as "00:11:22:33:44:55", but found "${typed}".`);
});

export const wol = defineKind({
  schema: () =>
    section({
      wol: about('Wakes the machine with this MAC address (Wake-on-LAN).', address),
      host: v.optional(
        about('Where the packet goes. The default is every machine of this network.', host),
        '255.255.255.255',
      ),
      port: v.optional(port, 9),
    }),
  describe: (step) => `wol ${step.wol.replace(/..\B/g, '$&:')}`,
  run: (step, outputs) => outputs.broadcast(Buffer.from('ff'.repeat(6) + step.wol.repeat(16), 'hex'), step),
});
