import { get } from './api.ts';
import { byId, element, fill, row } from './dom.ts';

interface Operation {
  summary: string;
  parameters: { name: string; description?: string }[];
  requestBody?: { content: Record<string, { schema: { properties: Record<string, { description: string }> } }> };
}

function fieldsOf({ parameters, requestBody }: Operation): string[] {
  const inBody = Object.entries(requestBody?.content['application/json']?.schema.properties ?? {});
  const all = [...parameters, ...inBody.map(([name, { description }]) => ({ name, description }))];
  return all.flatMap(({ name, description }) => (description ? `• ${name}: ${description}` : []));
}

export async function showReference(): Promise<void> {
  const { paths } = await get<{ paths: Record<string, Record<string, Operation>> }>('api/openapi.json');
  fill(byId('routes'), Object.entries(paths), ([path, methods]) => {
    const [first] = Object.values(methods) as [Operation];
    return row(element('code', '', `${Object.keys(methods).join(', ').toUpperCase()} ${path}`), [
      first.summary,
      ...fieldsOf(first),
    ]);
  });
}
