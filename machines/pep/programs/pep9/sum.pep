; Reads numbers up to a 0, and prints their sum in decimal and in hex.
         BR      main
number:  .BLOCK  2           ;global variable #2d
sum:     .WORD   0           ;global variable #2d

add:     LDWA    sum,d
         ADDA    number,d
         STWA    sum,d
main:    DECI    number,d    ;it sets Z, as a load does
         BRNE    add
         DECO    sum,d
         STRO    equals,d
         HEXO    sum,d
         LDBA    '\n',i
         STBA    charOut,d
         STOP
equals:  .ASCII  " = 0x\x00"
         .END
