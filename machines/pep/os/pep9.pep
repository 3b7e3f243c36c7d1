; The operating system of Pep/9: a loader, and the trap instructions.
; For a system of your own, copy this file and services.pep, and run with --os FILE.

;******* RAM. The user's stack grows down from its first byte.
userTop: .BLOCK  128         ;the system's stack
addr:    .BLOCK  2           ;the address of the trap's operand
temp:    .BLOCK  2
extra:   .BLOCK  2
charIn:  .BLOCK  1
charOut: .BLOCK  1

;******* ROM
         .BURN   0xFFFF

; The loader reads pairs of hex digits into memory from address 0, up to a z.
loader:  LDWX    0,i
loadByte:CALL    getDigit
         ASLA
         ASLA
         ASLA
         ASLA
         STWA    temp,d
         CALL    getDigit
         ORA     temp,d
         STBA    0,x
         ADDX    1,i
         BR      loadByte
getDigit:LDWA    0,i
skipGap: LDBA    charIn,d
         CPWA    ' ',i
         BRLE    skipGap
         ORA     0x0020,i    ;lower case
         CPBA    'z',i
         BREQ    halt
         CPBA    '9',i
         BRLE    lowBits
         ADDA    9,i         ;'a' ends in 1, and stands for 10
lowBits: ANDA    0x000F,i
         RET

; Every trap starts here. X may hold anything, and a byte load would keep its high half.
trap:    LDWX    0,i
         LDBX    oldIR,s
         BREQ    resume      ;the timer, which this system ignores
         CPBX    0x27,i
         BRLT    nop0
         BREQ    nop1
         ANDX    0x0078,i    ;0x28, 0x30 ... 0x48 become 0, 2 ... 8
         SUBX    0x0028,i
         ASRX
         ASRX
         BR      services,x
services:.ADDRSS nop
         .ADDRSS deci
         .ADDRSS deco
         .ADDRSS hexo
         .ADDRSS stro

nop0:    BR      resume
nop1:    BR      resume

resume:  RETTR
halt:    STOP

         .INCLUDE "services.pep"

; This keeps the ports at FC15 and FC16 and the stacks at FB8F and FC0F, on which programs rely.
; Take from it as many bytes as you add.
         .BLOCK  342

;******* The vectors
         .ADDRSS userTop
         .ADDRSS addr        ;the top of the system's stack
         .ADDRSS charIn
         .ADDRSS charOut
         .ADDRSS loader
         .ADDRSS trap
         .END
