; Never halts. Fills a table from a recurrence, counts the words that are less than the one before,
; and prints the count through the operating system after each pass.
         BR      pass
seed:    .WORD   1
count:   .BLOCK  2
last:    .BLOCK  2

pass:    LDWX    0,i
fill:    LDWA    seed,d
         ASLA
         ASLA
         ADDA    seed,d
         ADDA    13849,i
         STWA    seed,d
         STWA    table,x
         ADDX    2,i
         CPWX    4096,i
         BRLT    fill

scan:    SUBX    2,i
         BRLT    show
         LDWA    table,x
         CALL    tally
         BR      scan

show:    @DECO   count,d
         @CHARO  '\n',i
         BR      pass

tally:   CPWA    last,d
         STWA    last,d
         BRGE    done
         LDWA    count,d
         ADDA    1,i
         STWA    count,d
done:    RET

table:   .BLOCK  4096
