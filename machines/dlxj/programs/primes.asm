; The sieve of Eratosthenes: shows every prime below 1000.
; RAM word n is set once n is known to be a multiple of a smaller prime.

        start   main
memory  equ     X"0FF8"         ; the ROM word that holds the RAM's address
screen  equ     X"0FFC"
limit   equ     1000

main:   lw.i    r10, screen(r0)
        lw.i    r11, memory(r0)
        add.i   r12, r0, limit
        add.i   r1, r0, 1       ; the candidate

next:   add.i   r1, r1, 1
        slt     r4, r1, r12
        beqz    r4, done
        sll.i   r5, r1, 2
        add     r5, r5, r11
        lw.i    r4, 0(r5)
        beqz    r4, prime
        j       next

prime:  sw.i    0(r10), r1
        or      r2, r1, r0      ; its multiples
strike: add     r2, r2, r1
        slt     r4, r2, r12
        beqz    r4, next
        sll.i   r5, r2, 2
        add     r5, r5, r11
        sw.i    0(r5), r1
        j       strike

done:   j       done
        end
