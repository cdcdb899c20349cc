"""For each language that judge_code.py covers: expressions that bind loosely, and places that bind tightly.

In a place, `@@` is where the expression goes. Places that are expressions themselves also serve as templates.
"""

from dataclasses import dataclass, field


@dataclass
class Language:
    name: str
    ending: str
    frame: str
    """A whole file, with `@@` for its statements."""
    value: str
    """A statement that takes any expression at `@@`."""
    expressions: list[str]
    operands: list[str]
    statements: list[str]
    as_written: list[str] = field(default_factory=list)
    """Results that are right although their tree is not the one that parentheses give."""


def each(text: str) -> list[str]:
    """The entries of a list that has `¦` or a line end between them. `⏎` is a line end within one."""
    return [it.strip().replace("⏎", "\n") for it in text.replace("\n", "¦").split("¦") if it.strip()]


def operations(operators: str) -> list[str]:
    return [f"a {operator} b" for operator in operators.split()]


def sides(operators: str) -> list[str]:
    return [place for it in operators.split() for place in (f"@@ {it} q", f"p {it} @@")]


PYTHON_OPERATORS = "or and == < in is | ^ & << + - * / **"
PYTHON = Language(
    "python",
    "py",
    "async def outer():\n    @@\n",
    "v = [@@]",
    operations(PYTHON_OPERATORS)
    + each("""a if b else c ¦ lambda: a ¦ a := b ¦ not a ¦ -a ¦ ~a ¦ await a ¦ yield a ¦ yield ¦ a not in b ¦ a != b
        1 ¦ 1.5 ¦ {a: b} ¦ {a} ¦ {a for a in b} ¦ a.b ¦ a(b) ¦ 'a' 'b' ¦ {a}.b ¦ a + 1"""),
    sides(PYTHON_OPERATORS)
    + each("""not @@ ¦ -@@ ¦ await @@ ¦ @@.m ¦ @@(q) ¦ @@[q] ¦ p[@@] ¦ p[@@:q] ¦ p[q:@@] ¦ p[q, @@] ¦ p(@@) ¦ p(k=@@)
        p(*@@) ¦ p(**@@) ¦ [*@@] ¦ {**@@} ¦ {*@@} ¦ (*@@, q) ¦ {@@: q} ¦ {p: @@} ¦ {@@} ¦ [@@, q] ¦ (p, @@)
        @@ if p else q ¦ p if @@ else q ¦ p if q else @@ ¦ lambda: @@ ¦ lambda k=@@: q ¦ (k := @@) ¦ (yield @@)
        [@@ for p in q] ¦ [p for p in @@] ¦ [p for p in q if @@] ¦ [p for p in @@ if q] ¦ {p: @@ for p in q}
        p(@@ for p in q) ¦ p(k for k in @@) ¦ f"{@@}" ¦ f"{@@!r}" ¦ f"{@@:>9}" ¦ f"{p:{@@}}" ¦ p < @@ < q ¦ p[*@@]"""),
    each("""@@ ¦ v = @@ ¦ v += @@ ¦ v: int = @@ ¦ v: @@ = q ¦ v = p, @@ ¦ v = @@, q ¦ v = *@@, q ¦ @@.m = q ¦ return @@
        return p, @@ ¦ assert @@ ¦ assert p, @@ ¦ assert @@, q ¦ raise @@ ¦ raise p from @@ ¦ raise @@ from q
        del @@.m ¦ del @@[q] ¦ if @@: pass ¦ while @@: pass ¦ for p in @@: pass ¦ with @@: pass ¦ with @@ as p: pass
        with p, @@: pass ¦ try: pass⏎    except @@: pass ¦ try: pass⏎    except @@ as p: pass ¦ class K(@@): pass
        def g(k=@@): pass ¦ def g(k: @@): pass ¦ def g() -> @@: pass ¦ match @@:⏎        case 1: pass
        match p:⏎        case 1 if @@: pass ¦ if p: pass⏎    elif @@: pass ¦ for p in q, @@: pass"""),
)

SCRIPT_OPERATORS = "?? || && | ^ & == < in instanceof << + - * / **"
SCRIPT_EXPRESSIONS = operations(SCRIPT_OPERATORS + " = += ||=") + each("""a ? b : c ¦ () => {} ¦ a => b ¦ async a => b
    yield a ¦ yield ¦ await a ¦ !a ¦ -a ¦ +a ¦ typeof a ¦ ++a ¦ --a ¦ a++ ¦ new A ¦ new A(b) ¦ a?.b ¦ a?.b.c ¦ a?.(b)
    a(b) ¦ a(b).c ¦ a.b ¦ 1 ¦ 1.5 ¦ {a: b} ¦ {a: b}.c ¦ {} ¦ function () {} ¦ async function () {} ¦ class {}
    /a/ ¦ `a` ¦ [a] ¦ import(a) ¦ a`b` ¦ a || b in c ¦ {a} = b""")
SCRIPT_OPERANDS = sides(SCRIPT_OPERATORS) + each("""p = @@ ¦ p += @@ ¦ @@ ? p : q ¦ p ? @@ : q ¦ p ? q : @@ ¦ !@@ ¦ -@@
    +@@ ¦ p-@@ ¦ p+@@ ¦ p/@@ ¦ typeof @@ ¦ await @@ ¦ yield @@ ¦ yield* @@ ¦ @@.m ¦ @@?.m ¦ @@(q) ¦ @@[q] ¦ @@`t`
    p[@@] ¦ p(@@) ¦ p(...@@) ¦ [...@@] ¦ [@@] ¦ ({k: @@}) ¦ ({[@@]: q}) ¦ ({...@@}) ¦ new @@ ¦ new @@(q) ¦ new @@.m(q)
    p => @@ ¦ p => @@.m ¦ (k = @@) => q ¦ `${@@}` ¦ @@.m++ ¦ (p, @@) ¦ class extends @@ {} ¦ p => @@ ? p : q""")
SCRIPT_STATEMENTS = each("""@@; ¦ @@.m; ¦ @@(q); ¦ @@.m = q; ¦ @@ + q; ¦ p⏎@@.m() ¦ let v = @@; ¦ const {k = @@} = q;
    return @@; ¦ throw @@; ¦ if (@@) p(); ¦ if (p) @@; ¦ for (let k = @@; ;); ¦ for (@@; ;); ¦ for (; @@;);
    for (k of @@); ¦ for (k in @@); ¦ switch (p) { case @@: } ¦ class K extends @@ {} ¦ class K { k = @@; }
    for (let k = p || @@; ;); ¦ delete @@.m;""")
JAVASCRIPT = Language(
    "javascript",
    "js",
    "async function* outer() {\n@@\n}\n",
    "v = [@@];",
    SCRIPT_EXPRESSIONS,
    SCRIPT_OPERANDS,
    SCRIPT_STATEMENTS,
    # In the place of a statement, this template is a block.
    as_written=["{};", "if (p) {};"],
)
TYPESCRIPT = Language(
    "typescript",
    "ts",
    JAVASCRIPT.frame,
    JAVASCRIPT.value,
    SCRIPT_EXPRESSIONS + each("a as T ¦ a satisfies T ¦ <T>a ¦ a! ¦ a<T> ¦ a?.b! ¦ <T>(a: T) => a ¦ a + b as T"),
    SCRIPT_OPERANDS + each("@@ as T ¦ @@ satisfies T ¦ <T>@@ ¦ @@! ¦ @@!.m ¦ @@<T>(q)"),
    SCRIPT_STATEMENTS + each("let v: T = @@; ¦ enum E { K = @@ }"),
    JAVASCRIPT.as_written,
)

GO_OPERATORS = "|| && == < + - | ^ * / & << &^"
GO = Language(
    "go",
    "go",
    "package p\n\nfunc outer() {\n@@\n}\n",
    "v = use(@@)",
    operations(GO_OPERATORS)
    + each("""-a ¦ +a ¦ !a ¦ ^a ¦ *a ¦ &a ¦ <-a ¦ T{a} ¦ &T{a} ¦ a.T{b} ¦ []T{a} ¦ map[T]T{} ¦ T{a}.b ¦ T{a} == b
        func() {} ¦ a.(T) ¦ a.b ¦ a(b) ¦ a[b] ¦ 1 ¦ *T ¦ <-chan T ¦ T[a]{}"""),
    sides(GO_OPERATORS)
    + each("""-@@ ¦ +@@ ¦ !@@ ¦ ^@@ ¦ *@@ ¦ &@@ ¦ <-@@ ¦ p-@@ ¦ p&@@ ¦ p/@@ ¦ p<@@ ¦ @@.m ¦ @@(q) ¦ @@[q] ¦ @@[p:q]
        @@.(T) ¦ p[@@] ¦ p[@@:] ¦ p(@@...) ¦ T{@@} ¦ T{@@: q} ¦ T{k: @@}"""),
    each("""v := @@ ¦ return @@ ¦ if @@ {} ¦ if p == @@ {} ¦ if v := @@; p {} ¦ if p(@@) {} ¦ for @@ {}
        for range @@ {} ¦ for k := range @@ {} ¦ for ; ; k = @@ {} ¦ switch @@ {} ¦ switch @@.(type) {}
        switch { case @@: } ¦ @@ <- q ¦ p <- @@ ¦ @@++ ¦ @@.m = q ¦ go @@() ¦ defer @@.m()"""),
)

RUST_OPERATORS = "|| && == < > | ^ & << + - * .. ..="
RUST = Language(
    "rust",
    "rs",
    "async fn outer() {\n@@\n}\n",
    "let v = [@@];",
    operations(RUST_OPERATORS + " = +=")
    + each("""-a ¦ !a ¦ *a ¦ &a ¦ &mut a ¦ a as T ¦ a + b as T ¦ a.. ¦ ..a ¦ |a| b ¦ move || a ¦ return a ¦ return
        break ¦ a? ¦ a.await ¦ a.b ¦ a.0 ¦ a.b() ¦ S { a } ¦ S { a }.b ¦ &S { a } ¦ { a } ¦ unsafe { a } ¦ async { a }
        if a { b } else { c } ¦ match a { b => c } ¦ loop {} ¦ m! { a } ¦ m!(a) ¦ 1 ¦ 1. ¦ { a }.b ¦ a + { b }"""),
    sides(RUST_OPERATORS)
    + each("""p = @@ ¦ -@@ ¦ !@@ ¦ *@@ ¦ &@@ ¦ &mut @@ ¦ p&@@ ¦ p/@@ ¦ @@ as T ¦ @@? ¦ @@.await ¦ @@.m ¦ @@.0 ¦ @@.m()
        @@(q) ¦ @@[q] ¦ p[@@] ¦ @@.. ¦ ..@@ ¦ |k| @@ ¦ return @@ ¦ S { k: @@ } ¦ S { ..@@ } ¦ [@@; q]
        p + @@ < q"""),
    each("""@@; ¦ @@ ¦ @@.m(); ¦ @@ - q ¦ @@[q]; ¦ @@(q); ¦ @@ = q; ¦ @@ as T ¦ let v = @@;
        let K(v) = @@ else { return };
        let K(v) = p + @@ else { return }; ¦ if @@ {} ¦ if p == @@ {} ¦ if @@.m() {} ¦ while @@ {} ¦ for k in @@ {}
        match @@ {} ¦ if let K(v) = @@ {} ¦ while let K(v) = @@ {} ¦ if let K(v) = p && @@ {} ¦ if @@ && let K = p {}
        match p { k if @@ => q } ¦ match p { k => @@, } ¦ match p { k => @@ - q, } ¦ loop { break @@; }"""),
    # A macro that is a whole statement has a node of its own.
    as_written=["m!(a);", "m! { a }", "m! { a };"],
)

JAVA_OPERATORS = "|| && | ^ & == < << + - * /"
JAVA = Language(
    "java",
    "java",
    "class Outer { Object outer() {\n@@\n} }\n",
    "v = use(@@);",
    operations(JAVA_OPERATORS + " = +=")
    + each("""a ? b : c ¦ a -> b ¦ () -> {} ¦ A::b ¦ a instanceof T ¦ a instanceof T b ¦ (T) a ¦ (int) a ¦ -a ¦ +a ¦ !a
        ++a ¦ --a ¦ a++ ¦ new A() ¦ new A() {} ¦ new int[a] ¦ new int[] {a} ¦ a.b ¦ a.b() ¦ a[b] ¦ 1
        switch (a) { default -> b; } ¦ (T) a -> b"""),
    sides(JAVA_OPERATORS)
    + each("""p = @@ ¦ @@ ? p : q ¦ p ? @@ : q ¦ p ? q : @@ ¦ k -> @@ ¦ @@ instanceof T ¦ (T) @@ ¦ (int) @@ ¦ -@@ ¦ +@@
        !@@ ¦ p-@@ ¦ p+@@ ¦ @@.m ¦ @@.m() ¦ @@[q] ¦ p[@@] ¦ @@::m ¦ @@.new K() ¦ @@.m++ ¦ new int[@@]"""),
    each("""@@; ¦ @@.m(); ¦ @@.m = q; ¦ T v = @@; ¦ T[] v = {@@}; ¦ return @@; ¦ throw @@; ¦ assert @@ : q;
        assert p : @@; ¦ if (@@) p(); ¦ for (T k : @@) p(); ¦ for (; ; @@) p(); ¦ switch (p) { case @@: }
        v = switch (p) { default -> @@; }; ¦ v = switch (p) { default: yield @@; };"""),
    # The parser folds the sign into the number.
    as_written=["v = use(-1);"],
)

C_OPERATORS = "|| && | ^ & == < > << >> + - * /"
C_EXPRESSIONS = operations(C_OPERATORS + " = +=") + each("""a ? b : c ¦ -a ¦ +a ¦ !a ¦ ~a ¦ ++a ¦ --a ¦ a++ ¦ (int) a
    sizeof a ¦ sizeof(int) ¦ *r ¦ &a ¦ r + a ¦ r[a] ¦ (int *) r ¦ s->m ¦ *s ¦ s + a ¦ &*s ¦ *g ¦ a ? g : g ¦ r++ ¦ 1""")
C_OPERANDS = sides(C_OPERATORS) + each("""p = @@ ¦ @@ = q ¦ @@ ? p : q ¦ p ? @@ : q ¦ p ? q : @@ ¦ -@@ ¦ +@@ ¦ !@@ ¦ *@@
    &@@ ¦ ++@@ ¦ @@++ ¦ p-@@ ¦ p+@@ ¦ p/@@ ¦ p&@@ ¦ (long) @@ ¦ sizeof @@ ¦ @@[q] ¦ r[@@] ¦ @@.m ¦ @@->m ¦ @@(q) ¦ g(@@)
    (p, @@)""")
C_STATEMENTS = each("""@@; ¦ long v = @@; ¦ long v = @@, w; ¦ long v[] = {@@}; ¦ int v[@@]; ¦ return @@; ¦ if (@@) p++;
    for (; @@;) p++;""")
C = Language(
    "c",
    "c",
    "long outer(int a, int b, int c, int p, int q, int *r, struct S *s, int (*g)(int)) {\n@@\n}\n",
    "use(0, @@);",
    C_EXPRESSIONS + each("(struct S){a}"),
    C_OPERANDS,
    C_STATEMENTS,
)
# In a template, the compiler takes any operator on any operand.
CPP = Language(
    "cpp",
    "cpp",
    "template <class T> T outer(T a, T b, T c, T p, T q, T r, T s, T g) {\n@@\n}\n",
    "g(p, @@);",
    C_EXPRESSIONS
    + each("""a <=> b ¦ a.*b ¦ a->*b ¦ a and b ¦ not a ¦ new T ¦ new T(a) ¦ new T[a] ¦ delete a ¦ throw a ¦ T{a}
        [&] { return a; } ¦ static_cast<T>(a) ¦ (T) a ¦ noexcept(a)"""),
    C_OPERANDS + sides("<=> .* ->* or") + each("delete @@ ¦ throw @@ ¦ not @@ ¦ T{@@} ¦ (T) @@ ¦ size<@@>()"),
    C_STATEMENTS + each("for (auto k : @@) p++; ¦ if (auto k = @@) p++; ¦ auto k = [v = @@] {};"),
)

RUBY_OPERATORS = "and or .. || && == =~ <=> < | & << + - * / **"
RUBY = Language(
    "ruby",
    "rb",
    "def outer(a, b, c, p, q)\n@@\nend\n",
    "v = (@@)",
    operations(RUBY_OPERATORS + " = += ||= rescue if while")
    + each("""a ? b : c ¦ not a ¦ !a ¦ -a ¦ ~a ¦ -1 ¦ defined? a ¦ f a ¦ a.f b ¦ a.f b, c ¦ yield a ¦ a.f do b end
        a.f { b } ¦ -> { a } ¦ {a: b} ¦ [a] ¦ /a/ ¦ a.. ¦ ..a ¦ a in b ¦ if a then b end ¦ a&.f ¦ a.f ¦ :a ¦ 1
        a.f(b) do c end"""),
    sides(RUBY_OPERATORS)
    + each("""p = @@ ¦ p += @@ ¦ @@ ? p : q ¦ p ? @@ : q ¦ p ? q : @@ ¦ not @@ ¦ !@@ ¦ -@@ ¦ defined? @@ ¦ @@.m ¦ @@&.m
        @@.m(q) ¦ @@[q] ¦ @@::K ¦ p[@@] ¦ g(@@) ¦ g(@@, q) ¦ g(p, @@) ¦ g(*@@) ¦ g(**@@) ¦ g(&@@) ¦ g(k: @@) ¦ [@@]
        [@@, q] ¦ {k: @@} ¦ {@@ => q} ¦ "#{@@}" ¦ g @@ ¦ g p, @@ ¦ g @@, q ¦ g @@.m ¦ @@ if q ¦ p if @@ ¦ @@ rescue q
        p rescue @@"""),
    each("""@@ ¦ v = @@ ¦ v, w = @@ ¦ v, w = p, @@ ¦ return @@ ¦ @@.m = q ¦ if @@ then q end ¦ while @@ do q end
        for k in @@ do q end ¦ case @@⏎when p then q⏎end ¦ case p⏎when @@ then q⏎end ¦ def g(k = @@) end
        def g(k: @@) end ¦ def g = @@ ¦ yield @@"""),
    # The parser folds the sign into the number.
    as_written=["v = (-1)"],
)

PHP_OPERATORS = "or xor and ?? || && | ^ & == === <=> < . << + - * **"
PHP = Language(
    "php",
    "php",
    "<?php\nfunction outer() {\n@@\n}\n",
    "$v = [@@];",
    [f"$a {operator} $b" for operator in (PHP_OPERATORS + " = .= ??= ?: instanceof").split()]
    + each("""$a ? $b : $c ¦ !$a ¦ -$a ¦ +$a ¦ @$a ¦ (int) $a ¦ ++$a ¦ $a++ ¦ clone $a ¦ new A ¦ new A($b) ¦ print $a
        yield $a ¦ yield ¦ yield from $a ¦ throw $a ¦ include $a ¦ fn() => $a ¦ function () {} ¦ match ($a) { 1 => $b }
        $a ¦ $a->b ¦ $a?->b ¦ $a->b() ¦ A::$b ¦ A::B ¦ A::b() ¦ A ¦ f($a) ¦ $a[$b] ¦ [$a] ¦ 'a' ¦ 1 ¦ $a =& $b"""),
    [place for it in PHP_OPERATORS.split() for place in (f"@@ {it} $q", f"$p {it} @@")]
    + each("""$p = @@ ¦ @@ ? $p : $q ¦ $p ? @@ : $q ¦ $p ? $q : @@ ¦ @@ ?: $q ¦ $p ?: @@ ¦ !@@ ¦ -@@ ¦ $p-@@ ¦ $p+@@
        $p.@@ ¦ (int) @@ ¦ clone @@ ¦ print @@ ¦ yield @@ ¦ yield @@ => $q ¦ throw @@ ¦ include @@ ¦ fn() => @@
        @@ instanceof K ¦ $p instanceof @@ ¦ new @@ ¦ new @@($q) ¦ @@->m ¦ @@?->m ¦ @@->m() ¦ @@[$q] ¦ @@($q) ¦ @@::K
        @@::m() ¦ @@::$m ¦ $p[@@] ¦ g(@@) ¦ g(...@@) ¦ g(k: @@) ¦ [@@ => $q] ¦ [$p => @@] ¦ [...@@]"""),
    each("""@@; ¦ return @@; ¦ echo @@, $q; ¦ @@->m = $q; ¦ if (@@) g(); ¦ foreach (@@ as $k) g();
        switch ($p) { case @@: }"""),
    # A name that a template puts there is that of a function or a class, and no constant.
    as_written=[f"$v = [{it}];" for it in each("A($q) ¦ A::K ¦ A::m() ¦ A::$m ¦ new A ¦ new A($q) ¦ $p instanceof A")],
)

LANGUAGES = [PYTHON, JAVASCRIPT, TYPESCRIPT, GO, RUST, JAVA, C, CPP, RUBY, PHP]
