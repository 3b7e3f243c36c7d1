; Shows the first twelve Fibonacci numbers on the display.

        org     X"00000000"
        start   main

screen  equ     X"0FFC"         ; the ROM word that holds the display's address
count   equ     12

main:   lw.i    r10, screen(r0)
        add.i   r1, r0, 0       ; the number before
        add.i   r2, r0, 1       ; the number to show
        add.i   r3, r0, count
next:   sw.i    0(r10), r2
        add     r4, r1, r2
        or      r1, r2, r0
        or      r2, r4, r0
        sub.i   r3, r3, 1
        beqz    r3, done
        j       next
done:   j       done            ; a jump to itself ends the run
        end
