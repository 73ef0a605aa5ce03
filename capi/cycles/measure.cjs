// node measure.cjs IMAGE SYMBOLS PACKETS: times the functions of calls.c on rp2040js.
const assert = require('node:assert');
const fs = require('node:fs');
const { RP2040 } = require('rp2040js');

const [image, symbols, packetsText] = process.argv.slice(2);
const PACKETS = Number(packetsText);
assert(Number.isInteger(PACKETS) && PACKETS > 0, `'${packetsText}' is not a number of packets`);
const HERTZ = 125e6, RAM = 0x20000000, RETURN = 0x100, CHUNK_BITS = 64, AMPLITUDE = 1000;
// The signals at which one packet in 1,000 may be lost.
const SHARE_WRONG = 0.04, ES_N0_DB = -0.5;

const chip = new RP2040();
chip.sram.set(fs.readFileSync(image));
const address = Object.fromEntries(fs.readFileSync(symbols, 'utf8').trim().split('\n')
  .map((line) => line.split(' ')).map(([hex, , name]) => [name, parseInt(hex, 16)]));
const bytesAt = (start, count) => chip.sram.subarray(start - RAM, start - RAM + count);

const STACK_TOP = RAM + chip.sram.length;
let deepestStack = 0;

function call(name, ...args) {
  const { core } = chip;
  core.registers.set(args);
  core.SP = STACK_TOP;
  core.LR = RETURN | 1;
  core.PC = address[name] & ~1;
  let cycles = 0, instructions = 0;
  for (; core.PC !== RETURN; instructions++) {
    cycles += core.executeInstruction();
    deepestStack = Math.max(deepestStack, STACK_TOP - core.SP);
  }
  const result = core.registers[0] | 0;
  assert(result >= 0, `${name} gave status ${result}`);
  return { result, cycles, instructions };
}

let seed = 1;
function uniform() {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return (seed >>> 0) / 2 ** 32;
}
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const deviation = Math.sqrt(0.5 / 10 ** (ES_N0_DB / 10));
const repeat = (count, make) => Array.from({ length: count }, make);
const sum = (calls, key) => calls.reduce((total, one) => total + one[key], 0);

// A stream is an array of levels: about 1 for a 0, and -1 for a 1.
const noise = (count) => repeat(count, () => deviation * normal());
const weaken = (levels, soft, harm = 1) => levels.map((level) =>
  soft ? level + Math.sqrt(harm) * deviation * normal() : uniform() < harm * SHARE_WRONG ? -level : level);

function hear(levels, soft) {
  return repeat(Math.ceil(levels.length / CHUNK_BITS), (_, index) => {
    const part = levels.slice(index * CHUNK_BITS, (index + 1) * CHUNK_BITS);
    const chunk = bytesAt(address.chunk, 2 * CHUNK_BITS).fill(0);
    part.forEach((level, i) => {
      if (soft) chip.sramView.setInt16(address.chunk - RAM + 2 * i, Math.round(AMPLITUDE * level), true);
      else chunk[i >> 3] |= (level < 0) << (7 - (i & 7));
    });
    return call('hear', part.length);
  });
}

function send(length) {
  const payload = Uint8Array.from(repeat(length, () => 256 * uniform()));
  bytesAt(address.payload, length).set(payload);
  const { result, cycles } = call('send');
  const levels = [...bytesAt(address.air, result)].flatMap((byte) => repeat(8, (_, i) => 1 - 2 * (byte >> (7 - i) & 1)));
  return { payload, levels, cycles };
}

// Decoding is all that happens once the last byte is in.
function receive(levels, soft) {
  const before = hear(levels.slice(0, -8), soft), [decoding] = hear(levels.slice(-8), soft);
  return { ...decoding, cyclesInAll: sum(before, 'cycles') + decoding.cycles, bits: levels.length };
}

function measure(length, soft, packets) {
  call('start', length, soft);
  const quietBits = 4096 * PACKETS;
  const listening = sum(hear(noise(quietBits), soft), 'cycles') / quietBits;

  const sent = repeat(packets, () => send(length));
  const weak = sent.map(({ payload, levels }) => {
    const packet = receive(weaken(levels, soft), soft);
    if (packet.result) assert.deepStrictEqual(bytesAt(call('heard').result, length), payload);
    return packet;
  });
  assert(sum(weak, 'result') >= 0.95 * packets, `only ${sum(weak, 'result')} of ${packets} packets arrived`);

  // A clear header, and a body that is from barely readable to far too weak.
  const head = 8 * call('head_bytes').result;
  const hostile = sent.slice(0, Math.ceil(packets / 4)).map(({ levels }) =>
    receive([...levels.slice(0, head), ...weaken(levels.slice(head), soft, 1.25 + 1.5 * uniform())], soft));
  const slowest = [...weak, ...hostile].reduce((a, b) => (b.cycles > a.cycles ? b : a));
  const bound = call('worst_case').result;
  assert(slowest.instructions <= bound, `a packet took ${slowest.instructions} instructions, above the bound of ${bound}`);

  const ms = (cycles) => (1e3 * cycles / HERTZ).toPrecision(3);
  const kilobits = (cyclesABit) => Number((HERTZ / cyclesABit / 1e3).toPrecision(2)).toLocaleString('en');
  return [
    `${length} bytes, ${soft ? 'soft' : 'hard'}`,
    ms(sum(sent, 'cycles') / packets),
    ms(sum(weak, 'cycles') / packets),
    ms(slowest.cycles),
    ms(bound * slowest.cycles / slowest.instructions),
    kilobits(listening),
    kilobits(sum(weak, 'cyclesInAll') / sum(weak, 'bits')),
  ];
}

const row = (cells) => console.log(`| ${cells.join(' | ')} |`);
row(['payload', 'send, ms', 'decode: mean', 'slowest found', 'worst case', 'kbit/s: empty channel', 'packets with no gap']);
console.log('|---|--:|--:|--:|--:|--:|--:|');
for (const [length, packets] of [[32, PACKETS], [255, Math.ceil(PACKETS / 4)]]) {
  for (const soft of [0, 1]) row(measure(length, soft, packets));
}
console.log(`\nThe deepest call took ${deepestStack} bytes of stack.`);
