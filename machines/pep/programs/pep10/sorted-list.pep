; Reads numbers up to a 0 into a linked list that it keeps in order, and prints them.
         BR      main
value:   .EQUATE 0           ;struct field #2d
next:    .EQUATE 2           ;struct field #2h
head:    .WORD   0           ;global variable #2h

;******* insert(n)
n:       .EQUATE 6           ;formal parameter #2d
link:    .EQUATE 2           ;local variable #2h, the word that will point to the new node
after:   .EQUATE 0           ;local variable #2h
insert:  SUBSP   4,i         ;push #link #after
         LDWX    head,i
seek:    STWX    link,s
         LDWX    link,sf
         BREQ    found
         LDWA    value,x
         CPWA    n,s
         BRGE    found
         ADDX    next,i
         BR      seek
found:   STWX    after,s
         LDWA    4,i
         CALL    malloc      ;allocate #value #next
         STWX    link,sf
         LDWA    n,s
         STWA    value,x
         LDWA    after,s
         STWA    next,x
         ADDSP   4,i         ;pop #after #link
         RET

;******* main()
add:     SUBSP   2,i         ;push #n
         CALL    insert
         ADDSP   2,i         ;pop #n
main:    @DECI   -2,s        ;straight to where insert's parameter goes
         BRNE    add
         LDWX    head,d
         BREQ    done
print:   @DECO   value,x
         @CHARO  '\n',i
         LDWX    next,x
         BRNE    print
done:    RET
         @MALLOC
