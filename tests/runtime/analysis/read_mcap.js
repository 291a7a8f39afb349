// node read_mcap.js FILE prints its messages as JSON, as the indexed and the streaming reader of @mcap/core find them.
const { readFileSync } = require("node:fs");

(async () => {
  const { McapIndexedReader, McapStreamReader } = require("@mcap/core");
  const bytes = new Uint8Array(readFileSync(process.argv[2]));
  const readable = {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
  };
  const reader = await McapIndexedReader.Initialize({ readable });
  const parsed = (data) => JSON.parse(new TextDecoder().decode(data));
  const messages = [];
  for await (const message of reader.readMessages()) {
    messages.push({ topic: reader.channelsById.get(message.channelId).topic, at: Number(message.logTime), ...parsed(message.data) });
  }
  const fits = new (require("ajv"))({ strict: false }).compile(require("@foxglove/schemas/jsonschema").SceneUpdate);
  const misfits = messages.filter(({ topic }) => topic.startsWith("/scene/")).flatMap((message) => (fits(message) ? [] : fits.errors));
  const stream = new McapStreamReader();
  stream.append(bytes);
  let streamed = 0;
  for (let record; (record = stream.nextRecord()); ) streamed += record.type === "Message";
  const schemas = [...reader.schemasById.values()].map((schema) => parsed(schema.data));
  const counted = Number(reader.statistics.messageCount);
  console.log(JSON.stringify({ messages, misfits, schemas, streamed, counted, done: stream.done(), chunks: reader.chunkIndexes.length }));
})();
