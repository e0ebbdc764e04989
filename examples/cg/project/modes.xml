<?xml version="1.0" encoding="UTF-8"?>
<modes>
  <mode name="eng-syntax">
    <pipeline>
      <program name="lt-proc -w"><file name="eng.automorf.bin"/></program>
      <program name="cg-proc"><file name="eng.rlx.bin"/></program>
      <program name="cg-proc"><file name="eng.syn.rlx.bin"/></program>
    </pipeline>
  </mode>
</modes>
