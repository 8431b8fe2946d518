package closedglobal;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.charset.StandardCharsets;

/** The pipes to Python, which are standard input and output. protocol.py describes the messages. */
final class Channel {
    enum Kind { TEXT, MODEL, FILTER, CHECK, SOLUTION, PULSE, DONE, ERROR }

    private static final byte[] GREETING = "\nclosedglobal\n".getBytes(StandardCharsets.US_ASCII);

    private static final long EAGER_NANOSECONDS = 200_000;

    private final DataInputStream in =
            new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in), 1 << 16));
    private final OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);

    Channel() {
        write(GREETING, GREETING.length);
    }

    /** A message under construction. */
    static final class Message {
        private ByteBuffer bytes = ByteBuffer.allocate(256).order(ByteOrder.nativeOrder());

        Message start(Kind kind) {
            bytes.clear().putInt(kind.ordinal()).putInt(0);
            return this;
        }

        Message add(long number) {
            reserve(Long.BYTES).putLong(number);
            return this;
        }

        Message add(String text) {
            byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
            reserve(encoded.length).put(encoded);
            return this;
        }

        private ByteBuffer reserve(int more) {
            if (bytes.remaining() < more)
                bytes = ByteBuffer.allocate(2 * bytes.capacity() + more).order(bytes.order()).put(bytes.flip());
            return bytes;
        }
    }

    static Message message(Kind kind) {
        return new Message().start(kind);
    }

    /** Buffers the message until the next flush. */
    synchronized void send(Message message) {
        int length = message.bytes.position();
        write(message.bytes.putInt(Integer.BYTES, length - 2 * Integer.BYTES).array(), length);
    }

    synchronized void flush() {
        try {
            out.flush();
        } catch (IOException gone) {
            halt();
        }
    }

    LongBuffer ask(Message message) {
        send(message);
        flush();
        return receive().asLongBuffer();
    }

    String receiveText() {
        return StandardCharsets.UTF_8.decode(receive()).toString();
    }

    private ByteBuffer receive() {
        return read(read(Integer.BYTES).getInt());
    }

    private ByteBuffer read(int length) {
        byte[] bytes = new byte[length];
        try {
            // As in Python: polling for a moment is quicker than being woken.
            long until = System.nanoTime() + EAGER_NANOSECONDS;
            while (in.available() == 0 && length > 0 && System.nanoTime() - until < 0) {
                Thread.yield();
            }
            in.readFully(bytes);
        } catch (IOException gone) {
            halt();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    }

    private void write(byte[] bytes, int length) {
        try {
            out.write(bytes, 0, length);
        } catch (IOException gone) {
            halt();
        }
    }

    /** Ends Java without running ACE's shutdown hook, which would print a verdict. */
    static void halt() {
        Runtime.getRuntime().halt(1);
    }
}
