; Never halts. Fills a table from a recurrence, counts the words that are less than the one before,
; and prints the count through the operating system after each pass.
         BR      pass
seed:    .WORD   1
count:   .BLOCK  2
last:    .BLOCK  2

pass:    LDX     0,i
fill:    LDA     seed,d
         ASLA
         ASLA
         ADDA    seed,d
         ADDA    13849,i
         STA     seed,d
         STA     table,x
         ADDX    2,i
         CPX     4096,i
         BRLT    fill

scan:    SUBX    2,i
         BRLT    show
         LDA     table,x
         CALL    tally
         BR      scan

show:    DECO    count,d
         CHARO   '\n',i
         BR      pass

tally:   CPA     last,d
         STA     last,d
         BRGE    done
         LDA     count,d
         ADDA    1,i
         STA     count,d
done:    RET0

table:   .BLOCK  4096
         .END
