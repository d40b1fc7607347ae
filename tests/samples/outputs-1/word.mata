@NFA-explicit
%Alphabet-enum 0 1
%Initial q0
%Final q0 q1 q2
%Outputs q0 -2147483648
%Outputs q1 0
%Outputs q2 7
q0 0 q0
q0 1 q1
q1 0 q2
q1 1 q0
q2 0 q2
q2 1 q2
