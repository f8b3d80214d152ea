<math xmlns="http://www.w3.org/1998/Math/MathML">
  <!-- (λx y. x + 0·y + y) applied to a free y, which the inner y must not capture. -->
  <apply>
    <bind>
      <csymbol cd="fns1">lambda</csymbol>
      <bvar><ci>x</ci></bvar>
      <bvar><ci>y</ci></bvar>
      <apply>
        <csymbol cd="arith1">plus</csymbol>
        <ci>x</ci>
        <apply><csymbol cd="arith1">times</csymbol><cn>0</cn><ci>y</ci></apply>
        <ci>y</ci>
      </apply>
    </bind>
    <ci>y</ci>
  </apply>
  <!-- ∀a b. 1·b = b + 2 + 3, in which a is not used. -->
  <bind>
    <csymbol cd="quant1">forall</csymbol>
    <bvar><ci>a</ci></bvar>
    <bvar><ci>b</ci></bvar>
    <apply>
      <csymbol cd="relation1">eq</csymbol>
      <apply><csymbol cd="arith1">times</csymbol><cn>1</cn><ci>b</ci></apply>
      <apply><csymbol cd="arith1">plus</csymbol><ci>b</ci><cn>2</cn><cn>3</cn></apply>
    </apply>
  </bind>
  <!-- λt. sin t, which is sin. -->
  <bind>
    <csymbol cd="fns1">lambda</csymbol>
    <bvar><ci>t</ci></bvar>
    <apply><csymbol cd="transc1">sin</csymbol><ci>t</ci></apply>
  </bind>
</math>
