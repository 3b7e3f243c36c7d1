; Pep/10 as bare metal: the ports and the vectors, and no services. A program ends by storing to pwrOff.

         .SECTION "ram", "rwz"
         .BLOCK  128
stackTop:.BLOCK  0

         .SECTION "rom", "rx"
         .ORG    0xFFAF
trap:    LDBX    9,s
         BRNE    refuse
         SRET                ;it was the timer
refuse:  LDWX    0,i
nextChar:LDBA    refusal,x
         BREQ    halt
         STBA    charOut,d
         ADDX    1,i
         BR      nextChar
halt:    STBA    pwrOff,d
refusal: .ASCII  "\nError: bare metal has no system calls.\0"

         .ORG    0xFFF7
         .WORD   trap
         .WORD   0x0000      ;the computer boots straight into the program

         .SECTION "ports", "rw"
         .WORD   stackTop
charIn:  .BLOCK  1
charOut: .BLOCK  1
pwrOff:  .BLOCK  1
         .INPUT  charIn
         .OUTPUT charOut
         .OUTPUT pwrOff
         .EXPORT charIn
         .EXPORT charOut
         .EXPORT pwrOff
