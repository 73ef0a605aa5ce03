// Sends a packet every few seconds, and prints those that it hears, on an SX1276 (RFM95) through
// RadioLib. The radio's packet engine would want an unharmed sync word, so this uses its continuous
// mode: DIO1 is the bit clock and DIO2 the data, in both directions.
#include <RadioLib.h>
#include <pacfec.h>

constexpr int CHIP_SELECT = 8, DIO0 = 3, RESET = 4, CLOCK = 5, DATA = 6;
constexpr float MEGAHERTZ = 868.3f, KILOBITS = 9.6f, DEVIATION_KHZ = 4.8f, BANDWIDTH_KHZ = 20.8f;
constexpr size_t MAX_PAYLOAD = 32;
constexpr uint32_t INSTRUCTIONS_A_POLL = 500000;
// The preamble trains the far radio's clock. The tail flushes this one's modulator.
constexpr size_t PREAMBLE_BYTES = 4, TAIL_BYTES = 1;

static const pacfec_link LINK = {&pacfec_rate_1_2, MAX_PAYLOAD, 0, 0};
// The extra bytes hold the bits that arrive while a very weak packet is decoded.
static PACFEC_MEMORY(memory, PACFEC_BIT_RECEIVER_BYTES(MAX_PAYLOAD) + 1024);
static pacfec_receiver *receiver;
static uint32_t slice;

SX1276 radio = new Module(CHIP_SELECT, DIO0, RESET, CLOCK);

// The interrupt only queues bytes, so that a poll never has to mask it. 256 last 0.2 s.
static volatile uint8_t heard[256], heardIn, heardOut;

static uint8_t air[PREAMBLE_BYTES + PACFEC_AIR_BYTES(MAX_PAYLOAD) + TAIL_BYTES];
static volatile size_t bitsSent, bitsToSend;

static void check(const char *what, int status) {
    while (status != 0) {
        Serial.print(what);
        Serial.print(" failed: ");
        Serial.println(status);
        delay(1000);
    }
}

static void readBit() {
    static uint8_t bits, count;
    bits = (uint8_t)(bits << 1 | (digitalRead(DATA) == HIGH));
    if (++count % 8 == 0) {
        heard[heardIn] = bits;
        heardIn = (uint8_t)(heardIn + 1);
    }
}

static void writeBit() {
    size_t bit = bitsSent;
    if (bit == bitsToSend) return;
    digitalWrite(DATA, air[bit / 8] << bit % 8 & 0x80 ? HIGH : LOW);
    bitsSent = bit + 1;
}

static void listen() {
    pinMode(DATA, INPUT);
    check("receiveDirect", radio.receiveDirect());
    radio.setDio1Action(readBit, RISING);
}

static void sendPacket(const uint8_t *payload, size_t length) {
    size_t packetBytes;
    memset(air, 0x55, sizeof air);
    check("pacfec_link_send", pacfec_link_send(&LINK, payload, length, air + PREAMBLE_BYTES,
                                               PACFEC_AIR_BYTES(MAX_PAYLOAD), &packetBytes));
    radio.clearDio1Action();
    bitsSent = 0;
    bitsToSend = 8 * (PREAMBLE_BYTES + packetBytes + TAIL_BYTES);
    check("transmitDirect", radio.transmitDirect());
    pinMode(DATA, OUTPUT);
    // The radio reads each bit on the rising edge.
    radio.setDio1Action(writeBit, FALLING);
    for (uint32_t start = millis(); bitsSent != bitsToSend; yield()) {
        if (millis() - start > 100 + bitsToSend / KILOBITS) {
            Serial.println("no bit clock: is DIO1 wired?");
            break;
        }
    }
    radio.clearDio1Action();
    listen();
}

static void printPackets() {
    uint8_t chunk[64];
    size_t count = 0;
    for (; count < sizeof chunk && heardOut != heardIn; heardOut = (uint8_t)(heardOut + 1)) {
        chunk[count++] = heard[heardOut];
    }
    check("pacfec_link_push_bits", pacfec_link_push_bits(receiver, chunk, count));
    pacfec_packet packet;
    if (pacfec_link_poll(receiver, slice, &packet) == PACFEC_OK) {
        Serial.write(packet.payload, packet.payload_bytes);
        Serial.print(", bits corrected: ");
        Serial.println(packet.corrected_bits);
    }
}

void setup() {
    Serial.begin(115200);
    check("pacfec_link_init", pacfec_link_init(memory, sizeof memory, &LINK, PACFEC_INPUT_BITS, &receiver));
    check("pacfec_link_most_work", pacfec_link_most_work(&LINK, PACFEC_INPUT_BITS, PACFEC_CORE_THIS,
                                                         PACFEC_LINK_POLL, INSTRUCTIONS_A_POLL, &slice));
    ConfigFSK_t modem;
    modem.frequency = MEGAHERTZ;
    modem.bitRate = KILOBITS;
    modem.frequencyDeviation = DEVIATION_KHZ;
    modem.receiverBandwidth = BANDWIDTH_KHZ;
    check("beginFSK", radio.beginFSK(modem));
    check("enableBitSync", radio.enableBitSync());
    listen();
}

void loop() {
    static uint32_t lastSent;
    printPackets();
    if (millis() - lastSent > 5000) {
        lastSent = millis();
        sendPacket((const uint8_t *)"hello", 5);
    }
}
