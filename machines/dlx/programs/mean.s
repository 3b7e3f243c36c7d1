; The mean and the variance of eight doubles.
        .data
values: .double 2, 4, 4, 4, 5, 5, 7, 9
format: .asciiz "mean %.2f, variance %.2f\n"
        .align  2
print:  .word   format          ; printf's arguments
mean:   .space  8
spread: .space  8

        .text
        .global main
main:   addi    r1, r0, values
        addi    r2, r0, 8       ; how many are left
        movi2fp f8, r2
        cvti2d  f8, f8
next:   ld      f0, 0(r1)
        multd   f2, f0, f0
        addd    f4, f4, f0      ; the sum
        addd    f6, f6, f2      ; the sum of the squares
        subi    r2, r2, 1
        addi    r1, r1, 8
        bnez    r2, next
        nop

        divd    f4, f4, f8
        divd    f6, f6, f8
        multd   f2, f4, f4
        subd    f6, f6, f2
        sd      mean, f4
        sd      spread, f6
        addi    r14, r0, print
        trap    5
        trap    0
