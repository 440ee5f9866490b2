// A tiny RV32I assembler, so that a test can spell out the program that it runs.

localparam CODE_WORDS = 512;
localparam [4:0] ZERO = 0, VALUE = 5, ADDRESS = 6;
localparam [2:0] WORD = 2;  // sizes are powers of two

reg [31:0] code[0:CODE_WORDS-1];
int code_length;

// What a program leaves unwritten is an endless loop.
task new_program;
    for (int n = 0; n < CODE_WORDS; n++) code[n] = 32'h0000006F;  // j .
    code_length = 0;
endtask

task emit(input [31:0] instruction);
    code[code_length] = instruction;
    code_length++;
endtask

task set(input [4:0] register, input [31:0] value);
    emit({value[31:12] + 20'(value[11]), register, 7'h37});  // lui
    emit({value[11:0], register, 3'b000, register, 7'h13});  // addi
endtask

task store_register(input [2:0] size, input [31:0] address, input [4:0] register);
    set(ADDRESS, address);
    emit({7'b0, register, ADDRESS, size, 5'b0, 7'h23});
endtask

task store_sized(input [2:0] size, input [31:0] address, input [31:0] value);
    set(VALUE, value);
    store_register(size, address, VALUE);
endtask

task store(input [31:0] address, input [31:0] value);
    store_sized(WORD, address, value);
endtask

task load(input [31:0] address);
    set(ADDRESS, address);
    emit({12'b0, ADDRESS, WORD, VALUE, 7'h03});
endtask

task copy(input [31:0] from, input [31:0] to);
    load(from);
    store_register(WORD, to, VALUE);
endtask

task jump(input [31:0] address);
    set(ADDRESS, address);
    emit({12'b0, ADDRESS, 3'b000, ZERO, 7'h67});  // jalr
endtask

task unmask_interrupts;
    emit(32'h0600600B);  // PicoRV32's maskirq zero, zero
endtask
