import { cause } from '../base/errors.ts';
import { errorAt } from '../base/problem.ts';
import { field, oneOrMore, pathFrom, validate } from '../base/schema.ts';
import { readText } from '../base/text-file.ts';
import { isMap } from '../base/values.ts';
import type { YamlFile } from '../base/yaml-file.ts';
import { parseKeyTable } from '../ir/keytable.ts';

/** Reads the key tables of all devices, whatever else is wrong with the config. */
export function readKeyTables(config: YamlFile, folder: string) {
  const devices = field(config.value, 'devices');
  return Object.entries(isMap(devices) ? devices : {}).flatMap(([device, settings]) => {
    const paths = validate(oneOrMore(pathFrom(folder)), field(settings, 'keytable'));
    return (paths.issues ? [] : paths.value).map((path, index) => {
      try {
        const { text, doubts } = readText(path);
        const { keys, problems } = parseKeyTable(text, path);
        return { device, path, keys, problems: [...doubts, ...problems] };
      } catch (error) {
        const at = config.placeOf(['devices', device, 'keytable', index]);
        return {
          device,
          path,
          keys: [],
          problems: [errorAt(at, `cannot read the key table ${path}: ${cause(error)}.`)],
        };
      }
    });
  });
}
