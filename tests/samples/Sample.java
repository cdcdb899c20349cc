package queue;

import java.util.List;
import java.util.function.Function;

/** A made-up queue, with the forms that a lexical pass could misread. */
@SuppressWarnings({"a", "b"})
public class Sample<T> extends Base implements Runnable {
    private static final char BRACE = '}';
    private final int[] weights = {1, 2};
    String usage = """
        } void hidden() { "
        """;

    enum State {
        IDLE { int code() { return 1; } },
        BUSY;

        int code() { return 0; }
        static State first() { return IDLE; }
    }

    interface Listener {
        int LIMIT = 3;
        default void heard() { System.out.println("x"); }
    }

    Sample(int size) {
        super(size);
        this.weights[0] = size;
    }

    @Override
    public void run() {
        int total = 0; // a comment {
        for (int i = 0; i < weights.length; i++) {
            for (int weight : weights) total += weight;
            if (total > 9) break; else continue;
        }
        do { total--; } while (total > 0);
        switch (total) {
            case 1: log("one"); log("again"); break;
            default: log("other");
        }
        try (var reader = open()) {
            reader.read();
        } catch (IllegalStateException | NullPointerException error) {
            throw new RuntimeException(error);
        } finally {
            synchronized (this) { notifyAll(); }
        }
        Function<T, String> name = item -> { log(item); return (String) item; };
        Runnable task = new Runnable() { int runs; public void run() { runs = runs > 0 ? 1 : -1; } };
        assert task instanceof Sample && List.of(1).stream().map(String::valueOf) != null;
    }
}
