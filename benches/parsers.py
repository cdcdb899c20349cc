"""Has each language's own parser read some texts, and gives their syntax trees without parentheses.

A reading is `None` if the parser refuses the text.
"""

import ast
import json
import os
import re
import subprocess
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import fetch

Readings = list[str | None]

# Each of these programs takes a JSON list of texts, and prints one line for each: its tree, or `!`.

JAVASCRIPT = """
const acorn = require("acorn"), vm = require("vm");
// `(a?.b)?.c` means what `a?.b?.c` does.
const unchained = (it) => it?.type === "ChainExpression" ? it.expression : it;
const plain = (key, it) => key === "start" || key === "end" ? undefined
  : it?.optional ? { ...it, object: unchained(it.object), callee: unchained(it.callee) } : it;
for (const text of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  try {
    new vm.Script(text);
    console.log(JSON.stringify(acorn.parse(text, { ecmaVersion: "latest" }), plain));
  } catch { console.log("!"); }
}
"""

MODULES = """
for (const text of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  const parses = (sourceType) => {
    try { return require("acorn").parse(text, { ecmaVersion: "latest", sourceType }); } catch { return false; }
  };
  console.log(parses("module") || parses("script") ? "" : "!");
}
"""

# The compiler leaves some errors of grammar to its checker. Their numbers are below 2000, or among these.
TYPESCRIPT = """
const ts = require("typescript"), texts = JSON.parse(require("fs").readFileSync(0, "utf8"));
const files = new Map(texts.map((text, n) => [`/${n}.ts`, ts.createSourceFile(`/${n}.ts`, text + "\\nexport {}", 99)]));
const options = { noLib: true, types: [], target: 99, module: 99, noResolve: true };
const host = { ...ts.createCompilerHost(options), getSourceFile: (name) => files.get(name) };
const program = ts.createProgram([...files.keys()], options, host);
const isGrammar = ({ code }) => code < 2000 && code !== 1345 || [2364, 2777, 2779, 5076, 17006, 17007].includes(code);
const dump = (node) => {
  if (ts.isParenthesizedExpression(node)) return dump(node.expression);
  const parts = [], goesOn = ts.isOptionalChain(node) && !ts.isNonNullExpression(node);
  ts.forEachChild(node, (child) => { parts.push(dump(child)); });
  return `(${node.kind} ${node.operator ?? ""} ${node.text ?? ""} ${goesOn} ${parts})`;
};
for (const file of files.values()) {
  const isBad = file.parseDiagnostics.length || program.getSemanticDiagnostics(file).some(isGrammar);
  console.log(isBad ? "!" : JSON.stringify(file.statements.map(dump)));
}
"""

GO = """
package main
import ("encoding/json"; "fmt"; "go/ast"; "go/parser"; "go/token"; "os")
func dump(root ast.Node) {
    ast.Inspect(root, func(node ast.Node) bool {
        switch it := node.(type) {
        case nil: fmt.Print(")")
        case *ast.ParenExpr: dump(it.X); return false
        case *ast.Ident: fmt.Print("(", it.Name)
        case *ast.BasicLit: fmt.Printf("(%q", it.Value)
        case *ast.UnaryExpr: fmt.Print("(unary", it.Op)
        case *ast.BinaryExpr: fmt.Print("(binary", it.Op)
        default: fmt.Printf("(%T", it)
        }
        return true
    })
}
func main() {
    var texts []string
    json.NewDecoder(os.Stdin).Decode(&texts)
    for _, text := range texts {
        file, err := parser.ParseFile(token.NewFileSet(), "", text, 0)
        if err == nil { dump(file) } else { fmt.Print("!") }
        fmt.Println()
    }
}
"""

# Java has no reader of JSON, so its texts come with a NUL between them.
JAVA = """
import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.List;
import javax.tools.*;
class Read {
    public static void main(String[] arguments) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, null);
        for (String text : new String(System.in.readAllBytes()).split("\\0")) {
            var file = new SimpleJavaFileObject(java.net.URI.create("string:///A.java"), JavaFileObject.Kind.SOURCE) {
                public CharSequence getCharContent(boolean lax) { return text; }
            };
            var errors = new DiagnosticCollector<JavaFileObject>();
            var task = (JavacTask) compiler.getTask(null, files, errors, List.of("-proc:none"), null, List.of(file));
            var out = new StringBuilder();
            new TreeScanner<Void, Void>() {
                public Void scan(Tree tree, Void none) {
                    if (tree == null || tree instanceof ParenthesizedTree) return super.scan(tree, none);
                    out.append("(" + tree.getKind() + (tree instanceof IdentifierTree ? tree : ""));
                    super.scan(tree, none);
                    out.append(")");
                    return null;
                }
            }.scan(task.parse(), null);
            var isBad = errors.getDiagnostics().stream().anyMatch(it -> it.getKind() == Diagnostic.Kind.ERROR);
            System.out.println(isBad ? "!" : out);
        }
    }
}
"""

RUBY = """
require "json"
def dump(node)
  return node unless node.is_a?(RubyVM::AbstractSyntaxTree::Node)
  parts = node.children.map { |it| dump(it) }
  [:BEGIN, :BLOCK].include?(node.type) && parts.size == 1 ? parts[0] : [node.type, *parts]
end
JSON.parse($stdin.read).each do |text|
  puts dump(RubyVM::AbstractSyntaxTree.parse(text)).inspect.dump
rescue SyntaxError
  puts "!"
end
"""

# A conditional within another must have parentheses, which the compiler checks by a flag in the tree.
PHP = """
function dump($node) {
    if (!$node instanceof ast\\Node) return $node;
    $first = $node->children["cond"] ?? null;
    if ($node->kind == ast\\AST_CONDITIONAL && $first instanceof ast\\Node && $first->kind == $node->kind
        && !$first->flags && ($first->children["true"] || $node->children["true"])) throw new CompileError();
    return [$node->kind, $node->kind == ast\\AST_CONDITIONAL ? 0 : $node->flags, array_map("dump", $node->children)];
}
foreach (json_decode(file_get_contents("php://stdin")) as $text) {
    try { echo json_encode(dump(ast\\parse_code($text, 80)), JSON_INVALID_UTF8_IGNORE, 9999), "\\n"; }
    catch (CompileError) { echo "!\\n"; }
}
"""


def lines_of(command: list[str | Path], given: str, **environment: str) -> Readings:
    done = subprocess.run(command, input=given.encode(), capture_output=True, env=os.environ | environment, check=True)
    return [None if line == b"!" else line.decode(errors="replace") for line in done.stdout.splitlines()]


def python(texts: list[str]) -> Readings:
    def read(text: str) -> str | None:
        try:
            compile(text, "<text>", "exec", dont_inherit=True)
        except SyntaxError:
            return None
        tree = ast.parse(text)
        # `(a or b) or c` means what `a or b or c` does.
        for node in reversed(list(ast.walk(tree))):
            if isinstance(node, ast.BoolOp):
                own = type(node.op)
                runs = [it.values if isinstance(it, ast.BoolOp) and type(it.op) is own else [it] for it in node.values]
                node.values = [operand for run in runs for operand in run]
        return ast.dump(tree)

    warnings.simplefilter("ignore")
    return [read(text) for text in texts]


def in_node(program: str, texts: list[str]) -> Readings:
    modules = fetch.node_modules("parsers", "acorn@8", "typescript@5")
    return lines_of(["node", "-e", program], json.dumps(texts), NODE_PATH=str(modules))


def from_source(name: str, source: str, command: list[str | Path], given: str) -> Readings:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(source)
        return lines_of([*command, Path(folder, name)], given)


def go(texts: list[str]) -> Readings:
    fetch.install("golang-go")
    return from_source("read.go", GO, ["go", "run"], json.dumps(texts))


def java(texts: list[str]) -> Readings:
    fetch.install("openjdk-17-jdk-headless")
    return from_source("Read.java", JAVA, ["java"], "\0".join(texts))


def ruby(texts: list[str]) -> Readings:
    fetch.install("ruby")
    return lines_of(["ruby", "-W0", "-e", RUBY], json.dumps(texts))


def php(texts: list[str]) -> Readings:
    fetch.install("php-cli", "php-ast")
    return lines_of(["php", "-d", "memory_limit=-1", "-d", "error_reporting=0", "-r", PHP], json.dumps(texts))


def rust(texts: list[str]) -> Readings:
    """The compiler prints its tree with one field a line, so what is within `Paren` is known by its depth."""
    sysroot = subprocess.check_output(["rustc", "--print", "sysroot"], text=True).strip()
    command = [f"{sysroot}/bin/rustc", "--edition=2024", "-Zunpretty=ast-tree", "-"]
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1"}

    def read(text: str) -> str | None:
        done = subprocess.run(command, input=text, capture_output=True, text=True, env=environment, check=False)
        words, wrappers = [], list[int]()
        for line in done.stdout.splitlines():
            depth = len(line) - len(line.lstrip())
            wrappers = [it for it in wrappers if it < depth]
            if line.endswith("kind: Paren("):
                wrappers.append(depth)
            elif re.search(r"(kind|node|ident): |^ *(Deref|Not|Neg),", line):
                words.append(f"{depth - 8 * len(wrappers)} {line.strip()}")
        return None if done.returncode else " ".join(words)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(read, texts))


def with_clang(language: str, prelude: str, texts: list[str]) -> Readings:
    """Each text is a function `outer`. The compiler checks types too, and so takes fewer than its parser does."""

    def dump(node: dict[str, Any]) -> object:
        parts = [dump(child) for child in node.get("inner", [])]
        if node.get("kind") in ("ParenExpr", "ImplicitCastExpr"):
            return parts[0]
        name = node.get("referencedDecl", {}).get("name")
        return [node.get("kind"), node.get("opcode"), node.get("isPostfix"), name, parts]

    def read(batch: list[str]) -> Readings:
        source = prelude + "".join(
            f'\n#line 1 "{n}"\n' + it.replace("outer", f"outer{n}") for n, it in enumerate(batch)
        )
        command = ["clang", "-x", *language.split(), "-fsyntax-only", "-w", "-ferror-limit=0", "-"]
        done = subprocess.run([*command, "-Xclang", "-ast-dump=json"], input=source, capture_output=True, text=True)
        refused = set(re.findall(r"(?m)^(\d+):\d+:\d+: error", done.stderr))
        trees = {node.get("name"): node for node in json.loads(done.stdout)["inner"]}
        # Recovery from one error can take the next function with it.
        if len(batch) > 1 and not all(f"outer{n}" in trees for n in range(len(batch))):
            return read(batch[: len(batch) // 2]) + read(batch[len(batch) // 2 :])
        return [None if str(n) in refused else str(dump(trees[f"outer{n}"])) for n in range(len(batch))]

    fetch.install("clang")
    return [reading for start in range(0, len(texts), 200) for reading in read(texts[start : start + 200])]


READERS: dict[str, Callable[[list[str]], Readings]] = {
    "python": python,
    "javascript": lambda texts: in_node(JAVASCRIPT, texts),
    "typescript": lambda texts: in_node(TYPESCRIPT, texts),
    "go": go,
    "rust": rust,
    "java": java,
    "c": lambda texts: with_clang("c", "struct S { int m; }; int use(int, ...);", texts),
    "cpp": lambda texts: with_clang("c++ -std=c++20", "template <auto> int size();", texts),
    "ruby": ruby,
    "php": php,
}
