import java.io.BufferedReader;
import java.io.InputStreamReader;
import org.chocosolver.parser.xcsp.XCSPParser;
import org.chocosolver.solver.Model;

/** Prints all solutions of each instance whose path it reads, so that the tests start Choco only once. */
public class ChocoBatch {
    public static void main(String[] arguments) throws Exception {
        BufferedReader paths = new BufferedReader(new InputStreamReader(System.in));
        for (String path = paths.readLine(); path != null; path = paths.readLine()) {
            Model model = new Model();
            XCSPParser parser = new XCSPParser();
            parser.model(model, path);
            boolean isSatisfiable = false;
            while (model.getSolver().solve()) {
                isSatisfiable = true;
                System.out.println("v " + parser.printSolution(false).strip());
            }
            System.out.println(isSatisfiable ? "s SATISFIABLE" : "s UNSATISFIABLE");
        }
    }
}
