; The greatest common divisor of 252 and 105, by Euclid's rule and recursion.
; The trace tags in the comments name the cells of the stack for the Variables view.
         BR      main
first:   .WORD   252         ;global variable #2d
second:  .WORD   105         ;global variable #2d

;******* gcd(a, b), with the result in A
a:       .EQUATE 4           ;formal parameter #2d
b:       .EQUATE 2           ;formal parameter #2d
gcd:     LDA     b,s
         BRNE    reduce
         LDA     a,s
         RET0
reduce:  STA     -2,s        ;gcd(b, a mod b)
         LDA     a,s
modulo:  SUBA    b,s
         BRGE    modulo
         ADDA    b,s
         STA     -4,s
         SUBSP   4,i         ;push #a #b
         CALL    gcd
         ADDSP   4,i         ;pop #b #a
         RET0

;******* main()
result:  .EQUATE 0           ;local variable #2d
main:    SUBSP   2,i         ;push #result
         LDA     first,d
         STA     -2,s
         LDA     second,d
         STA     -4,s
         SUBSP   4,i         ;push #a #b
         CALL    gcd
         ADDSP   4,i         ;pop #b #a
         STA     result,s
         STRO    label,d
         DECO    result,s
         CHARO   '\n',i
         ADDSP   2,i         ;pop #result
         STOP
label:   .ASCII  "gcd = \x00"
         .END
