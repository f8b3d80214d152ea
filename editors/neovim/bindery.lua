-- For Neovim 0.11 or later. Save as ~/.config/nvim/plugin/bindery.lua.
vim.filetype.add({ extension = { bdy = "bindery", mlts = "bindery", xhs = "xhaskell" } })

vim.lsp.config("bindery", { cmd = { "bindery", "lsp" }, filetypes = { "bindery", "xhaskell" } })
vim.lsp.enable("bindery")

vim.api.nvim_create_autocmd("FileType", {
  pattern = { "bindery", "xhaskell" },
  callback = function(event)
    vim.bo.commentstring = event.match == "bindery" and "(* %s *)" or "-- %s"
  end,
})
