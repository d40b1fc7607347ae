@NFA-explicit
%Alphabet-enum "[0,0]" "[0,1]" "[1,0]" "[1,1]"
%Reads tracks msd_fib msd_fib
%Track-names i j
%Initial q0
%Final q1
q0 "[0,0]" q0
q0 "[0,1]" q1
q0 "[1,1]" q0
q1 "[0,0]" q1
q1 "[0,1]" q1
q1 "[1,0]" q1
q1 "[1,1]" q1
