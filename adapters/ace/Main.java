package closedglobal;

import closedglobal.Channel.Kind;
import dashboard.Input;

/** Solves each instance that Python sends, until the pipes close. */
public final class Main {
    private static final int PULSE_MILLISECONDS = 100;

    public static void main(String[] arguments) throws InterruptedException {
        Channel channel = new Channel();
        System.setOut(System.err);
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> fail(channel, error));
        Bridge bridge = null;
        while (true) {
            // ACE wants a file's name before its options, though it is given the text.
            Input.loadArguments(("piped.xml\n" + channel.receiveText()).split("\n"));
            Input.problemName = Instance.class.getName();
            bridge = Bridge.after(bridge, channel, channel.receiveText());
            bridge.start();
            // A pulse also finds the broken pipe if Python dies while ACE has nothing to say.
            for (bridge.join(PULSE_MILLISECONDS); bridge.isAlive(); bridge.join(PULSE_MILLISECONDS))
                bridge.tell(Channel.message(Kind.PULSE));
        }
    }

    private static void fail(Channel channel, Throwable error) {
        try {
            error.printStackTrace();
            channel.send(Channel.message(Kind.ERROR).add(error.toString()));
            channel.flush();
        } finally {
            Channel.halt();
        }
    }
}
