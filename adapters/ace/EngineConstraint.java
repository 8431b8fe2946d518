package closedglobal;

import closedglobal.Channel.Kind;
import closedglobal.Channel.Message;
import constraints.ConstraintGlobal;
import interfaces.Observers.ObserverOnBacktracks.ObserverOnBacktracksSystematic;
import interfaces.Tags.TagCallCompleteFiltering;
import interfaces.Tags.TagNotAC;
import interfaces.Tags.TagNotSymmetric;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import problem.Problem;
import variables.Domain;
import variables.Variable;

/** One engine of Python's as a constraint of ACE. It sends what changed and applies the answer; it filters nothing. */
final class EngineConstraint extends ConstraintGlobal
        implements TagNotAC, TagCallCompleteFiltering, TagNotSymmetric, ObserverOnBacktracksSystematic {
    /** What the engine knew after one answer, at a depth of ACE's search. */
    private static final class State {
        final State earlier;
        final int depth, nFree;
        final long mark;
        final long[] ranges;

        State(State earlier, int depth, long mark, int nFree, long[] ranges) {
            this.earlier = earlier;
            this.depth = depth;
            this.mark = mark;
            this.nFree = nFree;
            this.ranges = ranges;
        }
    }

    private final Channel channel;
    private final int engine;
    private final Message message = new Message();
    /** By the engine's numbers. Unlike `scp`, it may hold a variable twice. */
    private final Variable[] variables;
    private final int[] integers;
    /** The 0/1 variables. The first `nFree` are free in the engine, so restoring that count undoes all since. */
    private final int[] booleans;
    private final int[] placeOf;
    private int nFree;
    private State state;

    EngineConstraint(Problem problem, Channel channel, int engine, Variable[] variables, boolean[] isInteger) {
        super(problem, variables);
        this.channel = channel;
        this.engine = engine;
        this.variables = variables;
        integers = IntStream.range(0, variables.length).filter(i -> isInteger[i]).toArray();
        booleans = IntStream.range(0, variables.length).filter(i -> !isInteger[i]).toArray();
        placeOf = new int[variables.length];
        for (int place = 0; place < booleans.length; place++)
            placeOf[booleans[place]] = place;
        state = new State(null, -1, 0, booleans.length, null);
        defineKey(engine);
    }

    /** A call crosses the pipes, so ACE's own constraints go first. */
    @Override
    public boolean isPostponable() {
        return true;
    }

    @Override
    public void restoreBefore(int depth) {
        while (state.depth >= depth)
            state = state.earlier;
    }

    /** An answer can bring news of its own, through a hole in a domain or a variable that stands twice. */
    @Override
    public boolean runPropagator(Variable event) {
        while (true) {
            nFree = state.nFree;
            for (int place = nFree - 1; place >= 0; place--)
                if (domain(booleans[place]).size() == 1)
                    settle(booleans[place]);
            long[] ranges = ranges();
            if (nFree == state.nFree && Arrays.equals(ranges, state.ranges))
                return true;
            message.start(Kind.FILTER).add(engine).add(state.mark);
            addSettled(1);
            addSettled(0);
            for (long number : ranges)
                message.add(number);
            LongBuffer answer = channel.ask(message);
            if (!answer.hasRemaining())
                return (event == null ? scp[0] : event).dom.fail();
            if (!apply(answer))
                return false;
        }
    }

    @Override
    public boolean isSatisfiedBy(int[] values) {
        message.start(Kind.CHECK).add(engine);
        for (Variable x : variables)
            message.add(values[positionOf(x)]);
        return channel.ask(message).get() != 0;
    }

    private Domain domain(int variable) {
        return variables[variable].dom;
    }

    private void settle(int variable) {
        int place = placeOf[variable];
        if (place < nFree) {
            int last = booleans[--nFree];
            booleans[placeOf[last] = place] = last;
            booleans[placeOf[variable] = nFree] = variable;
        }
    }

    private long[] ranges() {
        long[] ranges = new long[3 * integers.length];
        for (int i = 0; i < integers.length; i++) {
            ranges[3 * i] = integers[i];
            ranges[3 * i + 1] = domain(integers[i]).firstValue();
            ranges[3 * i + 2] = domain(integers[i]).lastValue();
        }
        return ranges;
    }

    private void addSettled(int value) {
        int count = 0;
        for (int place = nFree; place < state.nFree; place++)
            count += domain(booleans[place]).firstValue() == value ? 1 : 0;
        message.add(count);
        for (int place = nFree; place < state.nFree; place++)
            if (domain(booleans[place]).firstValue() == value)
                message.add(booleans[place]);
    }

    private boolean apply(LongBuffer answer) {
        long mark = answer.get();
        for (int value = 1; value >= 0; value--)
            for (long count = answer.get(); count > 0; count--) {
                int variable = (int) answer.get();
                settle(variable);
                if (!domain(variable).reduceToValue(value))
                    return false;
            }
        long[] ranges = new long[answer.remaining()];
        answer.get(ranges);
        for (int at = 0; at < ranges.length; at += 3) {
            Domain domain = domain((int) ranges[at]);
            if (!domain.removeValuesLT((int) ranges[at + 1]) || !domain.removeValuesGT((int) ranges[at + 2]))
                return false;
        }
        state = new State(state, problem.solver.depth(), mark, nFree, ranges);
        return true;
    }
}
