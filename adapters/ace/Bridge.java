package closedglobal;

import closedglobal.Channel.Kind;
import closedglobal.Channel.Message;
import dashboard.Input;
import interfaces.Observers.ObserverOnBacktracks.ObserverOnBacktracksSystematic;
import java.util.stream.Stream;
import main.Head;
import solver.Solver.Stopping;
import solver.Statistics;
import variables.Variable;

/** The thread that solves one instance, and reports what ACE finds. */
final class Bridge extends Head implements ObserverOnBacktracksSystematic {
    final Channel channel;
    final String xml;
    /** The variables that Python knows. They come first among ACE's, which may add others. */
    Variable[] variables;

    private final Message solution = new Message();
    /** For each variable, the index in its domain of the value in the last solution that was sent. */
    private int[] reportedIndexes;
    private long nReported;

    private Bridge(Channel channel, String xml) {
        super(Input.controlFilename);
        this.channel = channel;
        this.xml = xml;
    }

    /** A new Head unpacks every jar on the class path to list ACE's classes, unless it can have the last one's list. */
    static Bridge after(Bridge last, Channel channel, String xml) {
        if (last == null)
            return new Bridge(channel, xml);
        String classPath = System.setProperty("java.class.path", "");
        Bridge next = new Bridge(channel, xml);
        System.setProperty("java.class.path", classPath);
        next.availableClasses = last.availableClasses;
        return next;
    }

    /** Solves the instance. Unlike ACE's own method, it lets an exception through. */
    @Override
    public void run() {
        stopwatch.start();
        problem = buildProblem(0);
        if (problem.replacedObjVar != null)
            throw new UnsupportedOperationException("under -rov=true it drops the objective's variable");
        reportedIndexes = Stream.of(variables).mapToInt(x -> x.dom.toIdx(0)).toArray();
        structureSharing.clear();
        buildSolver(problem).observersOnBacktracksSystematic.add(this);
        solver.solve();
        reportSolution();
        if (control.general.verbose >= 0)
            solver.solutions.displayFinalResults();
        int end = solver.stopping == Stopping.FULL_EXPLORATION ? 0 : solver.stopping == Stopping.REACHED_GOAL ? 1 : 2;
        tell(Channel.message(Kind.DONE).add(end));
    }

    /** ACE has no observer of solutions, but it backtracks between any two. */
    @Override
    public void restoreBefore(int depth) {
        reportSolution();
    }

    private void reportSolution() {
        if (solver.solutions.found == nReported)
            return;
        if (solver.solutions.found != ++nReported)
            throw new IllegalStateException("under these options ACE's solutions cannot be followed");
        long bound = problem.optimizer == null ? 0 : problem.optimizer.valueWithGap(solver.solutions.bestBound);
        solution.start(Kind.SOLUTION).add(bound);
        int[] indexes = solver.solutions.last.idxs;
        for (int i = 0; i < reportedIndexes.length; i++)
            if (indexes[i] != reportedIndexes[i])
                solution.add(i).add(variables[i].dom.toVal(reportedIndexes[i] = indexes[i]));
        channel.send(solution);
        if (problem.optimizer != null)
            channel.flush();
    }

    /** Sends the message at once, with the counts so far. */
    void tell(Message message) {
        Statistics stats = solver == null ? null : solver.stats;
        channel.send(stats == null ? message.add(0).add(0) : message.add(stats.nNodes).add(stats.nWrongDecisions));
        channel.flush();
    }
}
