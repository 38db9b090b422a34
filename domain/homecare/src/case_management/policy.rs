almoner_core::policy_tables! {}
