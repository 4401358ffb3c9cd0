
(** * Halting, by running the machine *)

Module Halting.

Definition onward (m : machine) (c : option configuration) : option configuration :=
  match c with Some c => step m c | None => None end.

Definition check (m : machine) (steps : N) : bool :=
  match N.iter (N.pred steps) (onward m) (Some start), steps with
  | Some c, Npos _ => if step m c then false else true
  | _, _ => false
  end.

Lemma onward_after m n : N.iter n (onward m) (Some start) = after m (N.to_nat n).
Proof.
  induction n as [| n IH] using N.peano_ind; [reflexivity |]. now rewrite N.iter_succ, N2Nat.inj_succ, IH.
Qed.

Lemma check_exact m steps : check m steps = true -> after m (N.to_nat steps - 1) <> None /\ after m (N.to_nat steps) = None.
Proof.
  unfold check. rewrite onward_after, N2Nat.inj_pred, Nat.sub_1_r.
  destruct (after m (pred _)) as [c |] eqn:before; [| discriminate]. destruct steps as [| p]; [discriminate |].
  replace (N.to_nat (N.pos p)) with (S (pred (N.to_nat (N.pos p)))) at 1 by lia.
  cbn [after]. rewrite before. now destruct (step m c).
Qed.

Theorem stops_sound m steps : check m steps = true -> comes_to_a_halt m.
Proof. intro passed. exists (N.to_nat steps). now apply check_exact. Qed.

Theorem halts_at_sound text steps : check (machine_of text) steps = true -> halts_at text steps.
Proof. apply check_exact. Qed.

End Halting.
