package closedglobal;

import closedglobal.Channel.Kind;
import closedglobal.Channel.Message;
import java.io.StringReader;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.xcsp.parser.entries.XVariables.XVarInteger;
import org.xml.sax.InputSource;
import problem.Problem;
import problem.XCSP3;
import variables.Variable;

/** ACE's reader of XCSP3, which also posts our propagators, and refuses any other <adhoc> that ACE would skip. */
public final class Instance extends XCSP3 {
    private static final String FORM = "closedglobal ";

    /** Each of our elements: the number in its form, and its variables. */
    private final List<Map.Entry<Integer, XVarInteger[]>> elements = new ArrayList<>();

    private Problem problem() {
        return (Problem) imp();
    }

    private Bridge bridge() {
        return (Bridge) problem().head;
    }

    @Override
    public void loadInstance(String name, String... discardedClasses) throws Exception {
        DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
        // An entity could name a file or an address.
        parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
        InputSource text = new InputSource(new StringReader(bridge().xml));
        loadInstance(parsers.newDocumentBuilder().parse(text), discardedClasses);
    }

    @Override
    public void buildCtrAdhoc(String id, String form, Map<String, Object> arguments) {
        if (form.startsWith(FORM)) {
            Object list = arguments.get("list");
            if (!(list instanceof XVarInteger[]))
                throw new IllegalArgumentException("a propagator's <list> must hold only declared integer variables");
            elements.add(Map.entry(Integer.valueOf(form.substring(FORM.length())), (XVarInteger[]) list));
            return;
        }
        int nPosted = problem().ctrEntities.allEntities.size();
        super.buildCtrAdhoc(id, form, arguments);
        if (problem().ctrEntities.allEntities.size() == nPosted)
            throw new UnsupportedOperationException(
                    "it would ignore the <adhoc> of form " + form + ", and give wrong solutions");
    }

    /** Tells Python the model, and posts one constraint for each engine that it answers with. */
    @Override
    public void endConstraints() {
        Channel channel = bridge().channel;
        Variable[] variables = bridge().variables = problem().features.collecting.variables.toArray(new Variable[0]);
        String names = Stream.of(variables).map(Variable::id).collect(Collectors.joining(" "));
        channel.send(Channel.message(Kind.TEXT).add(names));
        channel.send(Channel.message(Kind.TEXT).add(String.join(" ", problem().symbolic.mapOfSymbols.keySet())));
        LongBuffer answer = channel.ask(model(variables));
        for (int engine = 0; answer.hasRemaining(); engine++) {
            Variable[] scope = new Variable[(int) answer.get()];
            boolean[] isInteger = new boolean[scope.length];
            for (int i = 0; i < scope.length; i++) {
                scope[i] = variables[(int) answer.get()];
                isInteger[i] = answer.get() != 0;
            }
            problem().post(new EngineConstraint(problem(), channel, engine, scope, isInteger));
        }
    }

    private Message model(Variable[] variables) {
        Message model = Channel.message(Kind.MODEL);
        Map<String, Integer> numberOf = new HashMap<>();
        for (Variable x : variables) {
            numberOf.put(x.id(), numberOf.size());
            model.add(x.dom.firstValue()).add(x.dom.lastValue());
        }
        for (Map.Entry<Integer, XVarInteger[]> element : elements) {
            model.add(element.getKey()).add(element.getValue().length);
            for (XVarInteger x : element.getValue())
                model.add(numberOf.get(x.id));
        }
        return model;
    }
}
